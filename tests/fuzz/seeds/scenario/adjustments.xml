<scenario>
  <open corridor="mountains" from="2026-09-27T09:00" until="9"/>
  <supply commodity="water" node="port" weight="10" ready="3"/>
  <postpone commodity="water" node="port" hours="7.5" from="1"/>
  <scale commodity="rice" factor="1.5" from="2026-09-27"/>
  <lose vehicle="truck" count="1" node="coast" from="4" until="8"/>
  <lose name="truck-2" from="2" until="6"/>
  <lose name="truck-2" vehicle="truck" until="3"/>
  <hazard id="worse" scenario="scenarios/pass-closed.xml" from="3"/>
  <hazard id="fire" node="port" effect="destroys" share="0.5"/>
</scenario>
