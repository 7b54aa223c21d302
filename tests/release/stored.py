"""The commands that wrote a release's stored files, in the folder that holds `table.csv`."""

SWEEP = "sweep table.csv --set unit_weight=18 --chunk-size 2 -o"
# Cut into chunks by cost, as a sweep is by default.
ENVELOPES = "sweep --task envelope --grid cohesion=10:40:10 --set diameter=4 plane=HM vertical=400"
ENVELOPES += " points=4 mechanism=translational optimiser=ours -o"
CAPACITY = "capacity --width 2 --phi 30 --cohesion 10 --unit-weight 18 --kh 0 0.2 --json"
BENCH = "bench --suite quick --strategies ours -o"

# The column `method` meant nothing to 0.1.0, which copied it.
TABLE = """\
pier,width (m),phi,cohesion,kh,eccentricity,method
P1,2,30,10,0.2,0,elements
P2,3,0,50,0.1,0.4,elements
P3,-1,25,0,0,0,mechanisms
=P4,2.5,35,0,,0.1,
P5,4,0,30,0.15,0,elements
P6,1.5,20,5,0.05,0,mechanisms
P7,2,0,80,0,0.6,elements
"""
