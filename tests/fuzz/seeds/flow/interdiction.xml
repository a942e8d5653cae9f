<flow name="n" note="m" source="s" sink="t" amount="4" currency="EUR">
  <interdiction arcs="2" loss="0.5"/>
  <node id="s"/><node id="m"/><node id="t"/>
  <arc id="a" from="s" to="m" capacity="3" cost="1"/>
  <arc id="b" from="m" to="t" capacity="5" cost="0"/>
  <arc id="c" from="s" to="t" capacity="2" cost="4"/>
</flow>
