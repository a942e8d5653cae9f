<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Three more 8 t trucks">
  <gain vehicle="8t_truck_hired" count="3" node="Sukkur"/>
</scenario>
