"""Run the commands of the manual's three jobs as they are printed, and time each block.

`python benchmarks/jobs.py FOLDER [BLOCK ...]` leaves their files in FOLDER. The first two blocks
are the building's, and should together take under 10 minutes on two cores.
"""

import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

folder, chosen = Path(sys.argv[1]), [int(word) for word in sys.argv[2:]]
folder.mkdir(parents=True, exist_ok=True)
subprocess.run([sys.executable, ROOT / "examples/jobs.py"], cwd=folder, check=True)
blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorials/jobs.md").read_text("utf-8"), re.S)
settings = "\n".join(re.findall(r'^\w+=".*?"', "".join(blocks), re.M | re.S))
for number in chosen or range(1, len(blocks) + 1):
    start = time.monotonic()
    subprocess.run(["bash", "-ec", f"{settings}\n{blocks[number - 1]}"], cwd=folder, check=True)
    print(f"Block {number} took {time.monotonic() - start:.0f} s", flush=True)
