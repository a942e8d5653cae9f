\ The cheapest 1,000 kg of poultry feed. The figures are invented.
\ Nutrient contents come from samples, so they are uncertain. Risk is the worst miss of a specification.
Minimize
 cost: 0.24 maize + 0.22 wheat + 0.19 barley + 0.46 soya + 0.31 rapeseed + 1.35 fishmeal + 0.95 oil
     + 0.06 limestone + 0.70 phosphate
Subject To
 batch:      maize + wheat + barley + soya + rapeseed + fishmeal + oil + limestone + phosphate = 1000
 protein:    0.085 maize + 0.115 wheat + 0.105 barley + 0.46 soya + 0.34 rapeseed + 0.64 fishmeal >= 195
 energy:     13.9 maize + 12.8 wheat + 11.3 barley + 9.7 soya + 7.4 rapeseed + 12.6 fishmeal + 36.5 oil >= 12300
 lysine:     0.0025 maize + 0.0032 wheat + 0.0037 barley + 0.0285 soya + 0.0185 rapeseed + 0.049 fishmeal >= 10.2
 fibre:      0.022 maize + 0.025 wheat + 0.048 barley + 0.055 soya + 0.12 rapeseed <= 40
 calcium:    9 <= 0.003 soya + 0.008 rapeseed + 0.045 fishmeal + 0.38 limestone + 0.24 phosphate <= 11
 phosphorus: 0.0026 maize + 0.0032 wheat + 0.0034 barley + 0.0062 soya + 0.011 rapeseed + 0.027 fishmeal
             + 0.18 phosphate >= 6.2
Bounds
 fishmeal <= 50
 oil <= 60
 rapeseed <= 120
End
