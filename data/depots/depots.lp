\ Depots are opened and stocked before the day's demand is known, and ship to six towns on the day.
\ Solve it with --uncertain 'demand*' --second-stage 'ship*' --scenarios history.csv.
\ The days in history.csv and held-out.csv are made up: on some, a storm raises demand in the west or the east.
Minimize
 cost:
  + 120 open_west + 2 stock_west
  + 1 ship_west_Ash + 2 ship_west_Birch + 3 ship_west_Cedar
  + 5 ship_west_Elm + 6 ship_west_Fir + 7 ship_west_Oak
  + 200 open_centre + 3 stock_centre
  + 4 ship_centre_Ash + 2 ship_centre_Birch + 1 ship_centre_Cedar
  + 1 ship_centre_Elm + 3 ship_centre_Fir + 4 ship_centre_Oak
  + 140 open_east + 2 stock_east
  + 8 ship_east_Ash + 6 ship_east_Birch + 4 ship_east_Cedar
  + 3 ship_east_Elm + 2 ship_east_Fir + 1 ship_east_Oak
Subject To
 built_west: stock_west - 500 open_west <= 0
 sent_west: - stock_west
  + ship_west_Ash + ship_west_Birch + ship_west_Cedar
  + ship_west_Elm + ship_west_Fir + ship_west_Oak <= 0
 built_centre: stock_centre - 500 open_centre <= 0
 sent_centre: - stock_centre
  + ship_centre_Ash + ship_centre_Birch + ship_centre_Cedar
  + ship_centre_Elm + ship_centre_Fir + ship_centre_Oak <= 0
 built_east: stock_east - 500 open_east <= 0
 sent_east: - stock_east
  + ship_east_Ash + ship_east_Birch + ship_east_Cedar
  + ship_east_Elm + ship_east_Fir + ship_east_Oak <= 0
 met_Ash: ship_west_Ash + ship_centre_Ash + ship_east_Ash - demand_Ash >= 0
 met_Birch: ship_west_Birch + ship_centre_Birch + ship_east_Birch - demand_Birch >= 0
 met_Cedar: ship_west_Cedar + ship_centre_Cedar + ship_east_Cedar - demand_Cedar >= 0
 met_Elm: ship_west_Elm + ship_centre_Elm + ship_east_Elm - demand_Elm >= 0
 met_Fir: ship_west_Fir + ship_centre_Fir + ship_east_Fir - demand_Fir >= 0
 met_Oak: ship_west_Oak + ship_centre_Oak + ship_east_Oak - demand_Oak >= 0
Binaries
 open_west open_centre open_east
End
