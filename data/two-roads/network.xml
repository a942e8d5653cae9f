<?xml version="1.0" encoding="UTF-8"?>
<network format="1" name="Two roads to town" start="2026-10-05T00:00" period-hours="6" periods="4" weight-unit="t"
         currency="USD"
         note="Invented. Four trucks take the valley road for 400. Departure exposure only spaces them out over the day,
               at no cost; corridor exposure over the whole day moves two of them to the ridge road, for 416.">
  <node id="depot" name="Depot" lat="15.00" lon="120.60"/>
  <node id="town" name="Town" lat="15.40" lon="121.30"/>
  <link id="valley-road" from="depot" to="town" mode="road" km="100" corridor="valley"/>
  <link id="ridge-road" from="depot" to="town" mode="road" km="108" corridor="ridge"/>
  <vehicle id="truck" name="Truck" mode="road" capacity="10" speed-kmh="20" cost-per-km="1">
    <available node="depot" count="4"/>
  </vehicle>
</network>
