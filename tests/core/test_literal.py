"""The formulas as printed: against independent values, and then the fast routes against them."""

import doctest
import importlib
import inspect
import math
import re
from pathlib import Path

import mpmath
import numpy as np
import oracles
import pytest

import fockexplore as fx
from fockexplore import core
from fockexplore.core import displacement, distributions, quasiprobability, single, tomogram
from fockexplore.support.precision import precision

SEEDS = range(8)
# A finite state, a light tail, and tails on which the sums converge, go wrong and diverge.
STATES = [
    fx.states.random(7, seed=1),
    fx.states.squeezed(0.4j, 1 - 0.5j),
    fx.states.power_law(),
    fx.states.power_law(1, np.pi / 4),
]
each_state = pytest.mark.parametrize("state", STATES, ids=lambda state: state.label)


@pytest.fixture(autouse=True)
def many_digits():
    with precision(80), mpmath.workdps(50):
        yield


def close(value):
    return pytest.approx(complex(value), rel=1e-11, abs=1e-13)


@pytest.mark.parametrize("seed", SEEDS)
def test_equations_1_and_3(seed):
    rng = np.random.default_rng(seed)
    (m, n, s), z = rng.integers(25, size=3).tolist(), complex(*rng.normal(0, 2, 2))
    element = complex(displacement.literal_displacement(m, n, z))
    assert element == close(oracles.displacement_element(m, n, z))
    assert fx.displacement(z, 25)[m, n] == close(element)
    radial = float(distributions.literal_radial_function(s, n, m, abs(z)))
    assert radial == close(oracles.mode_of_element(s, n, m - n, abs(z)))
    assert fx.theory.radial_function(s, n, m, abs(z)) == close(radial)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_double_sum_for_g(seed):
    rho = fx.states.random(5, seed=seed).matrix(5)
    z = complex(*np.random.default_rng(seed).normal(size=2))
    literal = float(distributions.literal_displaced_number(rho, z, seed))
    assert literal == close(oracles.photon_statistics(rho, z)[seed])
    assert fx.displaced_number(rho, z, seed) == close(literal)


@pytest.mark.parametrize(
    ("n", "l", "lam"), [(0, 0, 0.3), (3, 2, -1), (2, 5, 0.2 + 0.5j), (4, 1, 0)]
)
def test_equation_8(n, l, lam):
    literal = complex(quasiprobability.literal_kernel(n, l, 0.8, lam))
    series = sum(lam**k * oracles.mode_of_element(k, n, l, 0.8) for k in range(60))
    assert literal == close((1 - lam) * series)
    assert fx.theory.lambda_kernel(0.8, lam, 8)[n, n + l] == close(literal)


@pytest.mark.parametrize(("p", "q"), [(0, 0), (3, 1), (2, 4), (7, 2)])
def test_lemma_4(p, q):
    plain = mpmath.taylor(lambda lam: (1 - lam) ** p * lam**q, 0, 7)
    damped = mpmath.taylor(lambda lam: (1 - lam) ** p * lam**q * mpmath.exp(lam * 1.5), 0, 7)
    for k in range(8):
        assert single.binomial_derivative(k, p, q) == close(plain[k])
        assert float(single.exponential_derivative(k, p, q, 1.5)) == close(damped[k])


def mode_of_g(rho, s, l, r):
    terms = enumerate(rho.diagonal(-l).tolist())
    return mpmath.fsum(element * oracles.mode_of_element(s, n, l, r) for n, element in terms)


@pytest.mark.parametrize("l", [1, 2, 3])
def test_the_data_of_both_formulas_are_those_of_g(l):
    state, r = STATES[0], mpmath.mpf("1e-12")
    rho = state.matrix(7)

    def polynomial(x):
        return mpmath.exp(x) * mode_of_g(rho, 2, l, mpmath.sqrt(x)) / mpmath.sqrt(x) ** (l % 2)

    nodes = [mpmath.mpf(k + 1) / 4 for k in range(10)]
    powers = mpmath.matrix([[x**t for t in range(10)] for x in nodes])
    coefficients = mpmath.lu_solve(powers, mpmath.matrix([polynomial(x) for x in nodes]))
    for k in range(8):
        assert complex(tomogram.literal_datum(state, l, k)) == close(mode_of_g(rho, k, l, r) / r**l)
        derivative = math.factorial(k) * coefficients[k]
        assert complex(single.literal_derivative(state, 2, l, k)) == close(derivative)


@each_state
@pytest.mark.parametrize(("l", "n", "terms"), [(1, 0, 3), (2, 1, 101), (4, 1, 100), (5, 2, 300)])
def test_the_fast_route_to_formula_1(state, l, n, terms):
    d = [tomogram.literal_datum(state, l, s) for s in range(terms + 1)]
    series, literal = fx.tomogram_series(state, l, n, terms), tomogram.literal_formula_1(d, l, n)
    assert series.value == close(literal)
    assert series.matrix(l + n + 1)[n + l, n] == close(literal)
    assert series.table().data.tolist() == [close(datum) for datum in d]


@each_state
@pytest.mark.parametrize(("s", "l", "n"), [(0, 1, 2), (1, 0, 0), (3, 1, 1), (5, 4, 2)])
@pytest.mark.parametrize("terms", [3, 30])
def test_the_fast_route_to_formula_2(state, s, l, n, terms):
    data = [single.literal_derivative(state, s, l, p + s + l // 2) for p in range(terms + 1)]
    series = fx.single_series(state, s, l, n, terms)
    assert series.value == close(single.literal_formula_2(data, s, l, n))
    assert series.derivatives().tolist() == [close(derivative) for derivative in data]


def test_equations_5_and_7_as_matrices():
    state, l = STATES[0], 3
    d, band = [tomogram.literal_datum(state, l, s) for s in range(7)], state.matrix(10).diagonal(-l)
    assert (fx.theory.tomogram_matrix(l, 7) @ band).tolist() == [close(datum) for datum in d]
    found = fx.theory.tomogram_weights(l, 7) @ np.array(d, complex)
    for n in range(4):
        assert found[n] == close(band[n]) == complex(tomogram.literal_formula_1(d, l, n))


def functions_of_the_paper():
    for path in Path(core.__file__).parent.glob("[!_]*.py"):
        module = importlib.import_module(f"fockexplore.core.{path.stem}")
        own = [v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__]
        own += [member for kind in filter(inspect.isclass, own) for member in vars(kind).values()]
        yield from (one for one in filter(inspect.isfunction, own) if one.__name__[0] != "_")


@pytest.mark.parametrize("function", list(functions_of_the_paper()), ids=lambda f: f.__name__)
def test_each_docstring_has_its_source_its_arguments_and_an_example(function):
    docstring = inspect.getdoc(function)
    assert re.search(r"(equation \(|lemma |corollary |section )\d", docstring, re.I)
    for name in inspect.signature(function).parameters.keys() - {"self"}:
        assert f"\n    {name}: " in docstring
    assert doctest.DocTestParser().get_examples(docstring)


def test_every_literal_formula_is_public():
    ours = {f.__name__ for f in functions_of_the_paper() if f.__name__.startswith("literal_")}
    assert len(ours) == 12 and ours <= set(fx.theory.__all__)


def test_a_public_literal_formula_finds_the_digits_that_it_needs():
    # The terms of this Laguerre polynomial reach 1e188, and their sum is of order 1e85.
    with mpmath.workdps(80):
        expected = mpmath.exp(-200) * mpmath.laguerre(400, 0, 400)
    found = fx.theory.literal_displacement(400, 400, 20)
    assert isinstance(found, mpmath.mpc) and abs(found - expected) < 1e-50
    with mpmath.workdps(120):
        assert abs(fx.theory.literal_radial_function(0, 0, 1, 1) - 1 / mpmath.e) < 1e-119


def test_literal_data_keep_their_digits_on_the_way_into_formula_1():
    d = [fx.theory.literal_datum(fx.states.power_law(), 7, s) for s in range(101)]
    assert float(fx.theory.literal_formula_1(d, 7, 1).real) == pytest.approx(
        0.0616187554, abs=1e-10
    )


def test_a_public_literal_formula_checks_its_arguments():
    assert complex(fx.theory.literal_datum([0.6, 0.8], l=1, s=0)) == pytest.approx(0.48)
    assert fx.theory.literal_displaced_number([[1, 0], [0, 0]], 0, 0) == 1
    with pytest.raises(ValueError, match="s must be at least 0"):
        fx.theory.literal_datum([1], 1, -1)
    with pytest.raises(ValueError, match="l must be at least 1"):
        fx.theory.literal_formula_1([1], 0, 0)
