<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Morning of 11 August">
  <close link="Dadu-Johi" from="2027-08-11T06:00" until="2027-08-18T06:00"/>
  <scale node="Mehar" factor="2" from="2027-08-12"/>
</scenario>
