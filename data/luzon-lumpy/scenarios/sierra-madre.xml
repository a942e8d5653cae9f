<?xml version="1.0" encoding="UTF-8"?>
<scenario format="1" name="Sierra Madre closed" note="Landslides close the mountain roads from day 3 on.">
  <close corridor="sierra-madre" from="2026-09-28"/>
</scenario>
