<?xml version="1.0" encoding="UTF-8"?>
<commodities format="1">
  <commodity id="rice" name="Rice">
    <supply node="depot" weight="40"/>
    <demand id="town" node="town" weight="40"/>
  </commodity>
</commodities>
