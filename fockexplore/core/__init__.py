"""The paper, one idea a file. Needs numpy and mpmath only, and is faster with scipy.

"The paper" is J. Kiukas, J.-P. Pellonpää and J. Schultz, "Density matrix reconstruction from
displaced photon number distributions", arXiv:0910.3571. docs/formulas.md leads from each of its
equations and lemmas to the code.

Two sums are not in the paper: `tomogram.literal_finite_sum` and `cutoff.literal_smooth_sum`.

A function named `literal_…` is the formula as printed, term by term. Its terms can cancel strongly,
so it works in mpmath, and `fx.theory` offers it with as many digits as it needs. The other public
functions give the same numbers by the fast routes of `numerics` and `asymptotics`, and
tests/core/test_literal.py holds each against its literal form.
"""
