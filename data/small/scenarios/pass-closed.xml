<?xml version="1.0" encoding="UTF-8"?>
<scenario format="1" name="The pass stays closed" note="A landslide blocks the pass, two trucks break down, and the island needs rice.">
  <close link="pass"/>
  <lose vehicle="truck" count="2" node="capital"/>
  <demand commodity="rice" id="island" node="island" weight="6" due="2026-09-28"/>
  <supply commodity="rice" node="port" weight="6" ready="2026-09-26T12:00"/>
</scenario>
