import ast
import shutil
import subprocess
import sys
import tomllib
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from fockexplore.lab.data.kinds import KINDS

PACKAGE = Path(__file__).parents[1] / "fockexplore"
LAYERS = ["support", "typed", "core", "lab", "figures", "results", "catalogue", "widgets"]
LAYERS += ["exercises", "serving", "cli"]


@cache
def parsed(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports(path, root=PACKAGE):
    """The dotted names that a module imports, anywhere in it."""
    package = [root.name, *path.relative_to(root).parts[:-1]]
    for node in parsed(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            base += node.module.split(".") if node.module else []
            yield from ([*base, alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_point_one_way(layer):
    paths = [*(PACKAGE / layer).rglob("*.py"), *PACKAGE.glob(f"{layer}.py")]
    names = [name for path in paths for name in imports(path)]
    # The top-level package stands for all that it exports: the core and the lab.
    own = {name[1] if name[1:] else "results" for name in names if name[0] == "fockexplore"}
    # Servers' settings name preload.py, which therefore stays outside serving/.
    own = {"serving" if name == "preload" else name for name in own}
    own -= {"_version"}
    assert own and own <= set(LAYERS[: LAYERS.index(layer) + 1])
    others = {name[0] for name in names} - sys.stdlib_module_names - {"fockexplore"}
    assert layer != "core" or others <= {"numpy", "mpmath"}
    assert layer == "widgets" or not others & {"ipywidgets", "anywidget"}
    assert layer in ("widgets", "serving") or "traitlets" not in others


def test_scipy_is_kept_to_one_module_and_the_matlab_reader():
    users = {p for p in PACKAGE.rglob("*.py") if any(name[0] == "scipy" for name in imports(p))}
    assert users == {
        PACKAGE / "support/portable/routines.py",
        PACKAGE / "lab/files/arrays/containers.py",
    }
    for folder in "notebooks", "workbooks":
        for path in (PACKAGE.parent / folder).glob("*.ipynb"):
            assert "scipy" not in path.read_text(encoding="utf-8"), path


def import_graph(package):
    """For each module in any subfolder, the package's modules that it imports."""
    modules = {
        path.relative_to(package.parent).with_suffix("").parts: path
        for path in package.rglob("*.py")
    }
    modules = {name[: -1 if name[-1] == "__init__" else None]: p for name, p in modules.items()}

    def home(name):
        parents = (tuple(name[:size]) for size in range(len(name), 0, -1))
        return next((parent for parent in parents if parent in modules), None)

    return {
        ".".join(name): {".".join(found) for found in map(home, imports(path, package)) if found}
        for name, path in modules.items()
    }


def test_there_is_no_circle_of_imports():
    graph = import_graph(PACKAGE)
    assert "fockexplore.lab.data.rows" in graph["fockexplore.lab.data.kinds.counts"]
    TopologicalSorter(graph).prepare()


def test_a_circle_is_found_in_a_subfolder_a_function_or_a_type(tmp_path):
    (folder := tmp_path / "package" / "deep").mkdir(parents=True)
    (folder / "a.py").write_text("def f():\n    from . import b")
    (folder / "b.py").write_text("if TYPE_CHECKING:\n    from ..deep.a import f")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(folder.parent)).prepare()


@pytest.mark.parametrize(
    ("part", "barred"),
    [
        ("data", {"estimate", "planning", "files"}),
        ("estimate", {"planning", "files"}),
        ("planning", {"files"}),
    ],
)
def test_imports_point_one_way_in_the_lab(part, barred):
    names = [name for path in (PACKAGE / "lab" / part).rglob("*.py") for name in imports(path)]
    used = {name[2] for name in names if name[:2] == ["fockexplore", "lab"]}
    assert part in used and not used & barred


def test_a_kind_of_measurement_is_asked_and_its_name_never_compared():
    paths = [path for part in ("lab", "figures") for path in (PACKAGE / part).rglob("*.py")]
    for path in paths:
        for node in parsed(path):
            if isinstance(node, ast.Compare) and ast.unparse(node.left).endswith(("kind", ".name")):
                named = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)}
                assert not named & set(KINDS), f"{path}:{node.lineno}"


def test_importing_the_package_loads_nothing_heavy():
    # Only what it adds to numpy counts: numpy 1 loads all its parts at once.
    program = (
        "import sys, numpy; before = set(sys.modules)\n"
        "import fockexplore; print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"plotly", "ipywidgets", "scipy", "qutip", "openpyxl"} & set(loaded)
    assert not {"numpy.random", "numpy.polynomial"} & set(loaded)


def test_a_series_and_its_figure_load_none_of_the_lab():
    program = (
        "import sys, fockexplore as fx, fockexplore.figures\n"
        "fx.tomogram_series(fx.states.parse('|0> + |2>'), 2, 0, 10).table()\n"
        "fx.single_series(fx.states.cat(1), 1, 2, 0, 10).matrix(3)\n"
        "assert set(fx.__all__) <= set(dir(fx)); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "fockexplore.core.triangular" in loaded
    assert not [name for name in loaded if name.startswith("fockexplore.lab")]


def test_every_package_that_is_imported_is_declared_with_a_floor():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text())["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["qutip"]
    declared = {line.split(">=")[0].replace("-", "_") for line in requirements if ">=" in line}
    imported = {name[0] for path in PACKAGE.rglob("*.py") for name in imports(path)}
    # Pyodide is the browser's Python itself.
    others = imported - sys.stdlib_module_names - {"fockexplore", "pyodide"}
    assert {"numpy", "IPython"} <= others and {name.lower() for name in others} <= declared


@pytest.mark.slow
def test_the_benchmarks_import_nothing_of_the_tests_own_extra():
    barred = ["pytest", "pandas", "xarray", "marionette_driver", "nbval", "jupyterlab"]
    sections = [path.stem for path in (PACKAGE.parent / "benchmarks").glob("[!_]*.py")]
    program = (
        f"import importlib, sys, unittest.mock; sys.modules.update(dict.fromkeys({barred}))\n"
        "sys.modules['thewalrus.fock_gradients'] = unittest.mock.Mock()\n"
        f"for name in {sections}: importlib.import_module('benchmarks.' + name)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=PACKAGE.parent, check=True)


@pytest.mark.node
def test_an_environment_in_the_checkout_can_run_its_commonjs(tmp_path):
    # Node reads the nearest package.json above a script, and JupyterLab runs one as it starts.
    shutil.copy(PACKAGE.parent / "package.json", tmp_path)
    (script := tmp_path / ".venv/yarn.js").parent.mkdir()
    script.write_text("require('util');")
    subprocess.run(["node", script], check=True)
