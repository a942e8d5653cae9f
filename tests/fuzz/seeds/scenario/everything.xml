<!-- Every kind of change, for data/small. -->
<scenario>
  <close corridor="mountains" from="2026-09-28"/>
  <close node="island" until="2026-09-26"/>
  <set link="track" attribute="max-load" value="5"/>
  <gain vehicle="truck" node="port" count="3" from="2"/>
  <lose vehicle="truck" count="2"/>
  <lose vehicle="truck" count="1" node="coast" from="2026-09-27T13:00"/>
  <demand commodity="water" id="coast" weight="50"/>
  <demand commodity="rice" id="port" node="port" weight="4"/>
  <supply commodity="water" node="port" weight="10" replace="true"/>
  <pin period="0" link="highway" vehicle="truck"/>
  <forbid period="1" link="highway"/>
</scenario>
