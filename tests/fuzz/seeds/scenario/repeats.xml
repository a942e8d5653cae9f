<scenario>
  <demand commodity="rice" id="daily" node="island" weight="1" due="2026-09-26" times="9" every-hours="24" except="2"/>
  <demand commodity="rice" id="daily.3" weight="2"/>
  <demand commodity="rice" id="daily.8" weight="2"/>
  <demand commodity="rice" id="daily.9" due="4"/>
  <set node="island" attribute="open" value="Mo-Sa 20:00-04:00; Su off"/>
</scenario>
