<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Mehar's caseload doubles">
  <scale commodity="Food_ration" node="Mehar" factor="2" from="2027-08-16"/>
  <scale commodity="Water" node="Mehar" factor="2" from="2027-08-16"/>
  <scale commodity="RUTF" node="Mehar" factor="2" from="2027-08-16"/>
</scenario>
