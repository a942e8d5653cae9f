<?xml version="1.0" encoding="UTF-8"?>
<flow format="1" name="Four parallel queues" source="s" sink="t" amount="100"
      note="The figures of the queueing example in Bienstock and Sisson, De-risking solutions to optimization problems.">
  <queueing headroom="0.01"/>
  <node id="s"/>
  <node id="t"/>
  <arc id="1" from="s" to="t" capacity="70" cost="1"/>
  <arc id="2" from="s" to="t" capacity="31" cost="5"/>
  <arc id="3" from="s" to="t" capacity="50" cost="7"/>
  <arc id="4" from="s" to="t" capacity="50" cost="8"/>
</flow>
