package problemtest

// Station is a day of a town below a tank.
// The like pumps A and B, and the smaller C, lift to the town. Nights are cheap.
const Station = `[JUNCTIONS]
Station 0 0
Town 10 40 day
[RESERVOIRS]
River 5
[TANKS]
Tower 45 3 0.5 6 18
[PIPES]
Main Station Town 1500 300 120
Riser Town Tower 500 250 120
[PUMPS]
A River Station HEAD large
B River Station HEAD large
C River Station HEAD small
[CURVES]
large 45 48
small 20 46
[PATTERNS]
day 0.5 0.5 0.5 0.5 0.6 0.8 1.2 1.5 1.4 1.2 1.1 1.1 1.2 1.1 1 1 1.1 1.3 1.5 1.4 1.1 0.9 0.7 0.6
tariff 1 1 1 1 1 1 2 2 2 2 2 2 2 2 2 2 4 4 4 4 2 2 1 1
[ENERGY]
Global Price 0.1
Global Pattern tariff
[TIMES]
Duration 24
[OPTIONS]
Units LPS
`
