<flow format="1" source="s" sink="t" amount="1.5e1" unit="t">
  <queueing headroom="0.1"/>
  <node id="s" name="t"/><node id="t"/>
  <arc id="a" from="s" to="t" capacity="10" cost="1"/>
  <arc id="b" from="s" to="t" capacity="9.5" cost="2" safe="true"/>
</flow>
