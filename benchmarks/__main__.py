"""Print the full tables behind docs/performance.md and docs/accuracy.md."""

import argparse
import importlib
import platform
import warnings
from importlib.metadata import version

SECTIONS = [
    "peers",
    "extras",
    "reading",
    "scaling",
    "accuracy",
    "coverage",
    "summation",
    "planning",
    "dashboards",
    "animation",
    "static_site",
    "classroom",
]

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
parser.add_argument("--against", metavar="REVISION", help="only time this tree against that one")
arguments = parser.parse_args()
warnings.simplefilter("ignore")
packages = ", ".join(
    f"{name} {version(name)}" for name in ("numpy", "scipy", "qutip", "cvxpy", "thewalrus", "voila")
)
print(f"Python {platform.python_version()} on {platform.machine()}, one thread; {packages}")
if arguments.against:
    importlib.import_module("benchmarks.regression").run(arguments.against)
for section in () if arguments.against else arguments.only:
    print(f"\n## {section}", flush=True)
    importlib.import_module(f"benchmarks.{section}").run()
