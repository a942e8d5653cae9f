# Objective value = 4
objvar 4
x 1.5
y	-2e-3
