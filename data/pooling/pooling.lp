\ Three crudes mix in one tank; the mix and a sweet stock then make two fuels. The figures are invented.
\ The shares in the tank multiply the flows out of it, so the model is quadratic and not convex.
\ The fuels may hold 2% and 1% of sulphur; the stock holds 0.3%.
\ Sulphur contents are uncertain. Risk is the worst excess of sulphur, in tonnes times per cent.
Maximize
 profit: 64 tank_marine + 82 tank_road - 7 stock_marine + 11 stock_road
  + [ - 88 share_heavy * tank_marine - 112 share_medium * tank_marine - 138 share_light * tank_marine
      - 88 share_heavy * tank_road - 112 share_medium * tank_road - 138 share_light * tank_road ] / 2
Subject To
 shares:         share_heavy + share_medium + share_light = 1
 tank:           tank_marine + tank_road <= 420
 stock:          stock_marine + stock_road <= 130
 marine_demand:  tank_marine + stock_marine <= 260
 road_demand:    tank_road + stock_road <= 300
 marine_sulphur: - 2 tank_marine - 1.7 stock_marine
   + [ 3.1 share_heavy * tank_marine + 1.7 share_medium * tank_marine + 0.6 share_light * tank_marine ] <= 0
 road_sulphur:   - tank_road - 0.7 stock_road
   + [ 3.1 share_heavy * tank_road + 1.7 share_medium * tank_road + 0.6 share_light * tank_road ] <= 0
Bounds
 share_heavy <= 1
 share_medium <= 1
 share_light <= 1
 tank_marine <= 260
 tank_road <= 300
End
