"""The workbooks. One notebook, with its solutions marked as for nbgrader, gives both copies."""

import json
import re

from ...catalogue.notebooks import shipped_folder

TITLES = {
    "a_displacement.ipynb": "A. Displace and count",
    "b_rings.ipynb": "B. From counts to data",
    "c_inverse.ipynb": "C. The Toeplitz inverse",
    "d_formula_1.ipynb": "D. Formula 1",
    "e_formula_2.ipynb": "E. Formula 2",
    "f_project.ipynb": "F. A measurement of your own",
    "g_cavity.ipynb": "G. A real experiment",
}
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?### END SOLUTION$", re.M | re.S)


def workbook(name: str, solutions: bool = False) -> str:
    """The text of a notebook: with its solutions, or with the stubs that nbgrader would leave."""
    notebook = json.loads((shipped_folder("workbooks") / name).read_text("utf-8"))
    for cell in () if solutions else notebook["cells"]:
        stub = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
        cell["source"] = _SOLUTION.sub(stub, "".join(cell["source"])).splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
