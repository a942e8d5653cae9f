<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Hire the Mi-8">
  <gain vehicle="Mi-8_helicopter" count="1" node="Dadu" from="2027-08-12"/>
</scenario>
