\ Which of four depots to open, and how to supply six towns from them. The figures are invented.
\ Shipments are in tonnes a week. Risk is the largest shipment on one lane.
Minimize
 cost: 900 open_north + 1100 open_port + 700 open_hill + 450 open_east
  +  8 ship_north_alder + 11 ship_north_birch + 17 ship_north_cedar
  + 21 ship_north_dunes + 14 ship_north_elm   + 25 ship_north_fir
  + 13 ship_port_alder  +  9 ship_port_birch  +  7 ship_port_cedar
  + 10 ship_port_dunes  + 18 ship_port_elm    + 16 ship_port_fir
  + 15 ship_hill_alder  + 19 ship_hill_birch  + 12 ship_hill_cedar
  + 20 ship_hill_dunes  +  9 ship_hill_elm    + 13 ship_hill_fir
  + 22 ship_east_alder  + 16 ship_east_birch  + 10 ship_east_cedar
  + 12 ship_east_dunes  + 15 ship_east_elm    + 14 ship_east_fir
Subject To
 alder: ship_north_alder + ship_port_alder + ship_hill_alder + ship_east_alder = 120
 birch: ship_north_birch + ship_port_birch + ship_hill_birch + ship_east_birch = 90
 cedar: ship_north_cedar + ship_port_cedar + ship_hill_cedar + ship_east_cedar = 210
 dunes: ship_north_dunes + ship_port_dunes + ship_hill_dunes + ship_east_dunes = 150
 elm:   ship_north_elm   + ship_port_elm   + ship_hill_elm   + ship_east_elm   = 60
 fir:   ship_north_fir   + ship_port_fir   + ship_hill_fir   + ship_east_fir   = 70
 north: ship_north_alder + ship_north_birch + ship_north_cedar + ship_north_dunes + ship_north_elm + ship_north_fir
        - 300 open_north <= 0
 port:  ship_port_alder + ship_port_birch + ship_port_cedar + ship_port_dunes + ship_port_elm + ship_port_fir
        - 500 open_port <= 0
 hill:  ship_hill_alder + ship_hill_birch + ship_hill_cedar + ship_hill_dunes + ship_hill_elm + ship_hill_fir
        - 260 open_hill <= 0
 east:  ship_east_alder + ship_east_birch + ship_east_cedar + ship_east_dunes + ship_east_elm + ship_east_fir
        - 220 open_east <= 0
Binaries
 open_north open_port open_hill open_east
End
