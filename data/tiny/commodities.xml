<?xml version="1.0" encoding="UTF-8"?>
<commodities format="1">
  <commodity id="water" name="Drinking water" late-penalty="2">
    <supply node="depot" weight="40"/>
    <demand id="town" node="town" weight="40" due="1"/>
  </commodity>
</commodities>
