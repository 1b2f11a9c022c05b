"""Reference values from the definitions, sharing no code with the package."""

import mpmath as mp
import numpy as np
import qutip

import fockexplore as fx


def displacement_element(m, n, z):
    z = mp.mpc(z)
    low, high, x = min(m, n), max(m, n), z.real**2 + z.imag**2
    power = z ** (m - n) if m >= n else (-mp.conj(z)) ** (n - m)
    laguerre = mp.laguerre(low, high - low, x, maxprec=50_000, zeroprec=20_000)
    return mp.sqrt(mp.factorial(low) / mp.factorial(high)) * mp.exp(-x / 2) * power * laguerre


def padded(rho, dim=90):
    return np.pad(np.asarray(rho, dtype=complex), (0, dim - len(rho)))


def photon_statistics(rho, z, dim=90):
    shift = qutip.displace(dim, z).full()
    return np.diag(shift.conj().T @ padded(rho, dim) @ shift).real


def mode_of_element(s, n, l, r):
    """The angular mode l of G^s that the single element ρ[n+l, n] = 1 makes."""
    return (displacement_element(n, s, r) * displacement_element(n + l, s, r)).real


def disguised(p, kerr_turns):
    """A power law that does not tell the library what its tail is."""
    scale = 1 / mp.sqrt(mp.zeta(2 * p))
    return fx.states.custom(lambda n: n and scale * mp.mpf(n) ** -p * mp.expjpi(kerr_turns * n * n))
