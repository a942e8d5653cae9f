<?xml version="1.0" encoding="UTF-8"?>
<network format="1" name="Valley flood" note="An invented example to edit." start="2026-09-26T00:00" period-hours="6"
         periods="12" weight-unit="t" currency="USD">
  <node id="port" name="Port" lat="14.6" lon="120.96"/>
  <node id="junction" name="Junction" lat="15.05" lon="120.9"/>
  <node id="valley" name="Valley town" lat="15.48" lon="120.97"/>
  <node id="hills" name="Hill villages" lat="15.36" lon="121.2"/>
  <link id="port-junction" from="port" to="junction" mode="road" km="70" both-ways="true"/>
  <link id="junction-valley" from="junction" to="valley" mode="road" km="60" both-ways="true">
    <closed from="2026-09-27T06:00" until="2026-09-27T18:00"/>
  </link>
  <link id="port-hills" from="port" to="hills" mode="road" km="140" both-ways="true" max-load="10"/>
  <link id="valley-hills" from="valley" to="hills" mode="road" km="35" both-ways="true"/>
  <vehicle id="truck" name="Truck" mode="road" capacity="12" speed-kmh="35" turnaround-hours="1.5" cost-per-trip="40"
           cost-per-km="1.8">
    <available node="port" count="6"/>
  </vehicle>
</network>
