<?xml version="1.0" encoding="UTF-8"?>
<commodities format="1" late-penalty="50" shortfall-penalty="2000">
  <commodity id="water" name="Drinking water" priority="3">
    <supply node="port" weight="40"/>
    <demand id="water-valley" node="valley" weight="24" due="2026-09-26"/>
    <demand id="water-hills" node="hills" weight="9.5" due="2026-09-27"/>
  </commodity>
  <commodity id="rice" name="Rice">
    <supply node="port" weight="30" ready="2026-09-26T06:00"/>
    <demand id="rice-valley" node="valley" weight="22.5" due="2026-09-28"/>
  </commodity>
</commodities>
