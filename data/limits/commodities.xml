<?xml version="1.0" encoding="UTF-8"?>
<commodities format="1" late-penalty="15" shortfall-penalty="600">
  <commodity id="rice" name="Rice" volume-per-weight="1.3" min-share="0.5">
    <supply node="warehouse" weight="30"/>
    <demand id="hospital" node="hospital" weight="28" due="2026-10-07" priority="2"/>
    <demand id="village" node="village" weight="12" due="2026-10-08"/>
  </commodity>
  <commodity id="blankets" name="Blankets" volume-per-weight="8">
    <supply node="warehouse" weight="8"/>
    <demand id="hospital" node="hospital" weight="6" due="2026-10-07"/>
    <demand id="village" node="village" weight="2" due="2026-10-08"/>
  </commodity>
  <commodity id="generators" name="Generators" priority="3" item-weight="5" volume-per-weight="2">
    <supply node="warehouse" weight="15"/>
    <demand id="hospital" node="hospital" weight="15" due="2026-10-06"/>
  </commodity>
</commodities>
