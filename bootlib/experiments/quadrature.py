"""The expectation of a function of one variable, by summation or quadrature, or a refusal."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bootlib.data import Array

Integrand = Callable[[Array], NDArray]  # k values of x -> shape (functions, k)

TOLERANCE = 1e-13  # aimed for, relative to the expectation of the absolute value
ACCEPTED = 1e-9  # where the aim cannot be met
MAX_NODES = 200_000

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_EDGES = (np.log(2), 2, 4, 8, 16, 24, 32, 36, 48, 64, 96, 128, 192, 256, 384, 512, 700)


class Unknown(ValueError):
    """An expectation does not exist, or cannot be computed accurately."""


def expect(law: Any, g: Integrand) -> NDArray:
    """E g(X), for a univariate SciPy distribution.

    >>> from scipy import stats
    >>> round(float(expect(stats.expon(), lambda x: np.log(x)[None])[0]), 10)
    -0.5772156649
    """
    with np.errstate(all="ignore"):
        if hasattr(law, "pmf"):
            return _sum(law, g)
        return _half(law.ppf, g) + _half(law.isf, g)


def _sum(law: Any, g: Integrand) -> NDArray:
    family = getattr(law, "dist", law)
    if hasattr(family, "xk"):  # given by a list of values
        x, p = family.xk + (law.support()[0] - family.xk[0]), family.pk
        terms = g(x[p > 0].astype(float)) * p[p > 0]
        if np.isfinite(terms).all():
            return terms.sum(-1)
        raise Unknown("it is infinite or undefined")
    median, reach = float(law.median()), 32
    while reach < MAX_NODES:
        x = median + np.arange(-reach, reach + 1)
        p = law.pmf(x)
        x, p = x[p > 0], p[p > 0]
        terms = g(x) * p
        if not np.isfinite(terms).all():
            break
        far = np.abs(terms[:, np.abs(x - median) > reach / 2]).sum(-1)
        if p.sum() > 1 - ACCEPTED and np.all(far <= TOLERANCE * np.abs(terms).sum(-1)):
            return terms.sum(-1)
        reach *= 2
    raise Unknown("its sum is undefined, or does not converge")


def _half(quantile: Callable[[Array], Array], g: Integrand) -> NDArray:
    """The integral of g(quantile(u)) for u up to 1/2, in s = -log u, which tames the tail.

    SciPy's `quad` would call the quantile function one point at a time, and can extrapolate a
    divergent integral to a finite answer.
    """

    def panels(start: Array, width: Array) -> tuple[NDArray, Array]:
        u = np.exp(-(start[:, None] + width[:, None] * (_NODES + 1) / 2))
        terms = g(quantile(u.ravel())).reshape(-1, *u.shape) * (u * _WEIGHTS * width[:, None] / 2)
        return terms.sum(-1), np.abs(terms).sum(-1)

    # Walk out into the tail until nothing is left, or the quantiles give out.
    values, sizes = [], []
    for a, b in pairwise(_EDGES):
        value, size = panels(np.array([a]), np.array([b - a]))
        if not np.isfinite(size).all():
            break
        values.append(value)
        sizes.append(size)
        if b >= 32 and np.all(size <= TOLERANCE * sum(sizes)):
            break
    scale = np.sum(sizes, axis=0)
    if len(sizes) < 6 or np.any(sizes[-1] > ACCEPTED * scale):
        raise Unknown("its integral is undefined, or does not converge")

    edges = np.array(_EDGES[: len(values) + 1])
    start, width, coarse = edges[:-1], np.diff(edges), np.hstack(values)
    total, nodes = 0.0, 0
    while True:
        start, width = np.r_[start, start + width / 2], np.r_[width, width] / 2
        halves = panels(start, width)[0]
        fine = np.add(*np.split(halves, 2, axis=-1))
        error = np.abs(fine - coarse)
        done = np.all(error <= TOLERANCE / 100 * scale, axis=0)
        nodes += len(start) * len(_NODES)
        if done.all() or nodes > MAX_NODES or width[0] < 1e-11:
            break
        again = np.tile(~done, 2)
        total = total + fine[:, done].sum(-1)
        start, width, coarse = start[again], width[again], halves[:, again]
    if not np.all(error.sum(-1, keepdims=True) <= ACCEPTED * scale):
        raise Unknown("its integral does not converge")
    return total + fine.sum(-1)
