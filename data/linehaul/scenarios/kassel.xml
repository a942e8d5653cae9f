<?xml version="1.0" encoding="UTF-8"?>
<scenario name="The Kassel hub is out for 24 hours">
  <close node="Kassel" from="2027-03-03T06:00" until="2027-03-04T06:00"/>
</scenario>
