<?xml version="1.0" encoding="UTF-8"?>
<scenario name="The Dombe bridge falls on day 3">
  <close link="Sussundenga-Dombe" from="2027-03-17T06:00"/>
</scenario>
