<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Indus Mills is late on both orders">
  <postpone commodity="Food_ration" hours="108"/>
</scenario>
