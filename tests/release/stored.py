"""The commands that wrote a release's stored files, in the folder that holds `table.csv`."""

from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))

SWEEP = "sweep table.csv --set unit_weight=18 --chunk-size 2 -o"
# Cut into chunks by cost, as a sweep is by default.
ENVELOPES = "sweep --task envelope --grid cohesion=10:40:10 --set diameter=4 plane=HM vertical=400"
ENVELOPES += " points=4 mechanism=translational optimiser=ours -o"
CAPACITY = "capacity --width 2 --phi 30 --cohesion 10 --unit-weight 18 --kh 0 0.2 --json"
BENCH = "bench --suite quick --strategies ours -o"

CHECKS = "sweep pads.csv --task design_check --set phi=32 unit_weight=19 approach=DA2"
CHECKS += " --governing footing --chunk-size 2 -o"
SHEET = "design_check --width 2 --cohesion 50 --unit-weight 18 --vertical 300 --moment 40"
SHEET += " --approach DA2 --gap 0.3 --json --report"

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

# The column `reservoir` meant nothing to 0.2.0, which copied it.
PADS = """\
footing,combination,reservoir,width,length,embedment,vertical (kN),moment (kN m)
=F1,dead,north,2,3,1,900,0
F2,dead,north,2,2,0,500,0
=F1,wind,north,2,3,1,700,400
F2,wind,south,2,2,0,450,120
F3,dead,south,-2,2,1,500,0
F3,live,south,2,2,1,400,0
"""
