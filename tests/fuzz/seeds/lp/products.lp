Maximize
 obj: x + [ 2 x ^ 2 - 4 x * y ] / 2
Subject To
 disc: - [ x^2 + y^2 ] + y >= -1
Binaries
 y
End
