"""The named populations of the course, as SciPy distributions and as exact moments."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from scipy import stats

# name -> (the distribution, its k-th raw moment for k >= 1)
_NAMED: dict[str, tuple[Any, Callable[[int], sp.Expr]]] = {
    "exponential": (stats.expon(scale=2), lambda k: 2**k * sp.factorial(k)),
    "lognormal": (stats.lognorm(1), lambda k: sp.exp(sp.Rational(k * k, 2))),
    "normal": (stats.norm(), lambda k: sp.S.Zero if k % 2 else sp.factorial2(k - 1)),
    "uniform": (stats.uniform(), lambda k: sp.Rational(1, k + 1)),
    "poisson": (stats.poisson(1), sp.bell),
    "bernoulli": (stats.bernoulli(0.3), lambda k: sp.Rational(3, 10)),
}
NAMES = tuple(_NAMED)


def _named(name: str) -> tuple[Any, Callable[[int], sp.Expr]]:
    if name not in _NAMED:
        raise ValueError(
            f"unknown distribution {name!r}: choose from {', '.join(NAMES)}, "
            "or pass a frozen scipy.stats distribution"
        )
    return _NAMED[name]


def frozen(distribution: Any) -> Any:
    """The SciPy distribution for a name; a frozen SciPy distribution is returned as it is.

    >>> float(frozen("exponential").mean())
    2.0
    """
    if isinstance(distribution, str):
        return _named(distribution)[0]
    if not hasattr(distribution, "rvs"):
        raise TypeError(
            "distribution must be a name or a frozen scipy.stats distribution, "
            f"not {type(distribution).__name__}"
        )
    return distribution


def raw_moment(name: str, k: int) -> sp.Expr:
    """E(X**k), exactly, for a named distribution.

    >>> raw_moment("lognormal", 2)
    exp(2)
    """
    moment = _named(name)[1]
    return moment(k) if k else sp.S.One
