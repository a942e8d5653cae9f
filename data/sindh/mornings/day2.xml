<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Morning of 10 August">
  <lose name="8t_truck-2" until="2027-08-13T06:00"/>
  <postpone commodity="Food_ration" node="Hyderabad" hours="120"/>
</scenario>
