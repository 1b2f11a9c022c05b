"""What settings tell about a state, from the definitions and with no code of the package's."""

from functools import cache
from math import comb

import numpy as np
from scipy import linalg, stats


@cache
def traceless(dim):
    """Gell-Mann's matrices, with tr(AB) = 1 or 0."""
    unit = np.eye(dim)
    found = [np.diag(row) for row in linalg.null_space(np.ones((1, dim))).T]
    for m, n in zip(*np.tril_indices(dim, -1), strict=True):
        one = np.outer(unit[m], unit[n]) / np.sqrt(2)
        found += [one + one.T, 1j * (one - one.T)]
    return np.array(found)


def readings(detector, size):
    """P(reading | photons), with axes (reading, photons)."""
    s, n, eta = np.arange(size)[:, None], np.arange(size), detector.efficiency
    if bins := detector.bins:

        def dark(k):
            return (1 - eta * k / bins) ** n * np.exp(-detector.dark_counts * k / bins)

        table = np.zeros((size, size))
        for lit in range(bins + 1):
            terms = ((-1) ** j * comb(lit, j) * dark(bins - lit + j) for j in range(lit + 1))
            table[lit] = comb(bins, lit) * sum(terms)
    else:
        table = stats.poisson.pmf(s - s.T, detector.dark_counts) @ stats.binom.pmf(s, n, eta)
    if top := detector.saturation:
        table[top], table[top + 1 :] = 1 - table[:top].sum(axis=0), 0
    return table


def effects(kind, dim, detector, z, s=None):
    """The operator of every outcome, with axes (setting, outcome, m, n)."""
    z = np.ravel(z)
    size = int((np.abs(z).max() + np.sqrt(dim) + 5) ** 2)
    lower, table = np.diag(np.sqrt(np.arange(1, size)), 1), readings(detector, size)
    found, flip = [], detector.readout_error
    for point, asked in zip(z, np.broadcast_to(s, z.shape), strict=True):
        kets = linalg.expm(point * lower.T - np.conj(point) * lower)[:dim]
        chances = table
        if kind != "counts":
            yes = flip + (1 - 2 * flip) * (table[asked] if kind == "clicks" else table[::2].sum(0))
            chances = np.array([yes, 1 - yes])
        found.append((kets * chances[:, None]) @ kets.conj().T)
    return np.array(found)


def _model(operators, rho):
    """The chances, and their slopes divided by the chances."""
    chances = np.einsum("komn,nm->ko", operators, rho).real
    slopes = np.einsum("komn,anm->koa", operators, traceless(len(rho))).real
    possible = chances[..., None] > 1e-13
    return chances, slopes, possible * slopes / np.where(possible, chances[..., None], 1)


def informations(operators, rho):
    """The Fisher matrix of one shot at each setting."""
    _, slopes, scores = _model(operators, rho)
    return slopes.swapaxes(1, 2) @ scores


def cost(operators, shots, rho):
    shares = np.broadcast_to(shots, len(operators)) / np.mean(shots) / len(operators)
    return np.trace(np.linalg.inv(np.tensordot(shares, informations(operators, rho), 1)))


def plan_effects(plan):
    return effects(plan.kind, plan.dim, plan.detector, plan.z, plan.s)


def linear_estimator(plan):
    """A function from a simulated data set to the least-squares ρ, weighted as at the guess."""
    operators = plan_effects(plan)
    chances, _, scores = _model(operators, plan.guess)
    inverse = np.linalg.inv(np.tensordot(plan.shots, informations(operators, plan.guess), 1))

    def estimate(data):
        seen = data.frequencies.reshape(len(plan), -1)
        if plan.kind != "counts":
            yes = (1 + seen) / 2 if plan.kind == "parity" else seen
            seen = np.hstack([yes, 1 - yes])
        seen = np.pad(seen, ((0, 0), (0, chances.shape[1] - seen.shape[1])))
        step = inverse @ np.einsum("k,ko,koa->a", plan.shots, seen - chances, scores)
        return plan.guess + np.tensordot(step, traceless(plan.dim), 1)

    return estimate
