min
 4 Lae-Wau + bin
st
 a: Lae + Lae-Wau >= 1
bounds
 spare <= 4
 bin <= 9
 bin <= 3
generals
 bin
end
