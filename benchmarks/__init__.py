"""Side-by-side measurements. Run `python -m benchmarks` from the top of a checkout."""

import os
import sys
from pathlib import Path

# One thread for us and for every peer. This must come before numpy is imported.
for variable in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
    os.environ[f"{variable}_NUM_THREADS"] = "1"
# The servers, the browser and the real data are reached as the tests reach them.
sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "helpers"))
