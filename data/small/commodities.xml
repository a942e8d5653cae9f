<?xml version="1.0" encoding="UTF-8"?>
<commodities format="1" late-penalty="10">
  <commodity id="water" name="Drinking water" priority="2" vehicles="truck barge launch" shortfall-penalty="400">
    <supply node="capital" weight="40"/>
    <supply node="port" weight="30" ready="2026-09-26T06:00"/>
    <demand id="coast" node="coast" weight="36" due="2026-09-27"/>
    <demand id="island" node="island" weight="24" due="2026-09-27" latest="2026-09-28"/>
  </commodity>
  <commodity id="rice" name="Rice" shortfall-penalty="500">
    <supply node="capital" weight="30"/>
    <supply node="junction" weight="12" ready="4"/>
    <demand id="highlands" node="highlands" weight="16" due="2026-09-28"/>
    <demand id="coast" node="coast" weight="30" not-before="2026-09-27" due="2026-09-29T12:00"/>
  </commodity>
  <commodity id="medicine" name="Medical kits" priority="5" late-penalty="200">
    <supply node="capital" weight="3"/>
    <demand id="highlands" node="highlands" weight="2" due="2026-09-26T06:00" latest="2026-09-27"/>
    <demand id="island" node="island" weight="1" due="2026-09-26"/>
  </commodity>
</commodities>
