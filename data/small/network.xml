<?xml version="1.0" encoding="UTF-8"?>
<network format="1" name="Coast and island" start="2026-09-26T00:00" period-hours="6" periods="16" weight-unit="t"
         currency="USD" note="Invented, to show every part of format 1.">
  <node id="capital" name="Capital" lat="14.60" lon="121.00"/>
  <node id="junction" name="Junction" lat="15.45" lon="120.95"/>
  <node id="port" name="East Port" lat="14.70" lon="121.62"/>
  <node id="highlands" name="Highlands" lat="16.30" lon="121.10"/>
  <node id="coast" name="North Coast" lat="15.76" lon="121.56"/>
  <node id="island" name="Isla Pequeña" lat="14.85" lon="121.95"/>

  <link id="highway" from="capital" to="junction" mode="road" km="120" both-ways="true" cost-per-trip="15"/>
  <link id="port-road" from="capital" to="port" mode="road" km="130" both-ways="true"/>
  <link id="pass" from="junction" to="coast" mode="road" km="140" both-ways="true" corridor="mountains">
    <closed from="2026-09-27T06:00" until="2026-09-28T00:00"/>
  </link>
  <link id="track" from="junction" to="highlands" mode="road" km="110" hours="9" both-ways="true" max-load="8"
        corridor="mountains"/>
  <link id="strait" from="port" to="island" mode="sea" km="45" both-ways="true" cost-per-weight="2"/>
  <link id="coastal-run" from="port" to="coast" mode="sea" km="125" both-ways="true" vehicles="barge"
        cost-per-weight="2"/>
  <link id="airlift" from="capital" to="highlands" mode="air" km="190"/>

  <vehicle id="truck" name="Truck" mode="road" capacity="12" speed-kmh="35" turnaround-hours="1.5" cost-per-trip="60"
           cost-per-km="1.5">
    <available node="capital" count="4"/>
    <available node="junction" count="2" from="2026-09-26T12:00"/>
  </vehicle>
  <vehicle id="barge" name="Barge, on loan" mode="sea" capacity="50" speed-kmh="14" turnaround-hours="2"
           cost-per-trip="200" cost-per-km="3">
    <available node="port" count="1" from="2026-09-26T06:00" until="2026-09-28"/>
  </vehicle>
  <vehicle id="launch" name="Launch" mode="sea" capacity="6" speed-kmh="20" turnaround-hours="1" cost-per-trip="50"
           cost-per-km="1">
    <available node="port" count="2"/>
  </vehicle>
  <vehicle id="helicopter" name="Chartered helicopter" mode="air" capacity="2" speed-kmh="200" turnaround-hours="2"
           cost-per-trip="900" hired="true"/>
</network>
