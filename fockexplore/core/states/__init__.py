"""Ready-made states, as `fx.states`. Each function returns a `State`."""

from .named import (
    cat,
    coherent,
    custom,
    fock,
    kerr,
    mixture,
    power_law,
    random,
    squeezed,
    superposition,
    thermal,
    three_level,
)

__all__ = [
    "cat",
    "coherent",
    "custom",
    "fock",
    "kerr",
    "mixture",
    "power_law",
    "random",
    "squeezed",
    "superposition",
    "thermal",
    "three_level",
]
