<?xml version="1.0" encoding="UTF-8"?>
<flow format="1" name="Two arcs halved" source="s" sink="t" amount="100"
      note="A network made to fit the capacity reduction example in Bienstock and Sisson, De-risking solutions to optimization problems.">
  <interdiction arcs="2" loss="0.5"/>
  <node id="s"/>
  <node id="2"/>
  <node id="3"/>
  <node id="4"/>
  <node id="5"/>
  <node id="6"/>
  <node id="7"/>
  <node id="t"/>
  <arc id="s-2" from="s" to="2" capacity="70" cost="1"/>
  <arc id="s-3" from="s" to="3" capacity="40" cost="2"/>
  <arc id="s-4" from="s" to="4" capacity="20" cost="3"/>
  <arc id="2-3" from="2" to="3" capacity="20" cost="1"/>
  <arc id="3-4" from="3" to="4" capacity="10" cost="1"/>
  <arc id="2-5" from="2" to="5" capacity="50" cost="2"/>
  <arc id="3-6" from="3" to="6" capacity="40" cost="1"/>
  <arc id="4-7" from="4" to="7" capacity="20" cost="2"/>
  <arc id="5-6" from="5" to="6" capacity="20" cost="1"/>
  <arc id="6-7" from="6" to="7" capacity="40" cost="1"/>
  <arc id="5-t" from="5" to="t" capacity="100" cost="2"/>
  <arc id="7-t" from="7" to="t" capacity="100" cost="2"/>
</flow>
