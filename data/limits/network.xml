<?xml version="1.0" encoding="UTF-8"?>
<network format="1" name="A crowded hub" start="2026-10-05T00:00" period-hours="12" periods="10" weight-unit="t"
         volume-unit="m³" currency="USD"
         note="Invented, to show the limits beyond format 1: volume, storage, handling, holding costs, a cap on trips,
               whole items, a demand's own priority, minimum shares, and pinned and forbidden trips.">
  <node id="warehouse" name="Warehouse" lat="14.60" lon="121.00"/>
  <node id="hub" name="Forward hub" lat="15.45" lon="120.95" storage="10" handling="40" holding-cost="4"/>
  <node id="hospital" name="Hospital" lat="15.76" lon="121.56"/>
  <node id="village" name="Far village" lat="16.60" lon="120.90"/>

  <link id="highway" from="warehouse" to="hub" mode="road" km="120" both-ways="true"/>
  <link id="bridge" from="hub" to="hospital" mode="road" km="90" both-ways="true" max-trips="2"/>
  <link id="track" from="hub" to="village" mode="road" km="160" hours="20" both-ways="true" vehicles="pickup"/>

  <vehicle id="truck" name="Truck" mode="road" capacity="12" volume="40" speed-kmh="20" turnaround-hours="3"
           cost-per-trip="80" cost-per-km="1.5">
    <available node="warehouse" count="3"/>
  </vehicle>
  <vehicle id="pickup" name="Pickup" mode="road" capacity="3" volume="9" speed-kmh="20" turnaround-hours="2"
           cost-per-trip="20" cost-per-km="0.6">
    <available node="hub" count="3"/>
  </vehicle>

  <pin period="2026-10-05T00:00" link="highway" from="warehouse" vehicle="truck" count="1"/>
  <forbid period="2026-10-06T00:00" link="bridge"/>
</network>
