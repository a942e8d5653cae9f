<?xml version="1.0" encoding="UTF-8"?>
<network format="1" name="Four trucks to town" period-hours="24" periods="5" weight-unit="t" currency="USD"
         note="Invented, to be worked out by hand. Four full trucks cost 1000, and the cheapest plan sends all 40 t at
               once. A budget of 5% is 50: holding two trucks back for a day costs 40 and halves the risk to 20. Less
               risk needs one truck a day, which costs 120.">
  <node id="depot" name="Depot"/>
  <node id="town" name="Town"/>
  <link id="road" from="depot" to="town" mode="road" hours="24"/>
  <vehicle id="truck" name="Truck" mode="road" capacity="10" cost-per-trip="250">
    <available node="depot" count="4"/>
  </vehicle>
</network>
