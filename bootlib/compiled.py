"""Compile the centred form of a formula to NumPy functions."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.numpy import NumPyPrinter

from bootlib.data import Array
from bootlib.formula import column
from bootlib.means import FunctionOfMeans

NOISE = 1e-12  # a relative difference this small is rounding error


def _whole_power(base: Array, k: int) -> Array:
    # NumPy's general power is ten times slower than multiplying.
    return base * base if k == 2 else base * _whole_power(base, k - 1)


def _unit(r: Array) -> Array:
    return np.where(np.abs(r) > 1 - NOISE, np.sign(r), r)


def _numeric(symbols: Sequence[sp.Symbol], expressions: Any) -> Callable[..., Any]:
    """Lambdify, with every name replaced first: no user's text reaches the generated code."""
    plain = {symbol: sp.Symbol(f"v{i}", real=True) for i, symbol in enumerate(symbols)}
    power = sp.Function("whole_power")

    def prepare(e: sp.Expr) -> sp.Expr:
        e = e.xreplace(plain).xreplace(
            {k: sp.Float(k, 17) for k in e.atoms(sp.Integer) if abs(k) > 2**53}
        )
        return e.replace(lambda p: p.is_Pow and p.exp in range(3, 9), lambda p: power(*p.args))

    return sp.lambdify(
        list(plain.values()),
        [prepare(e) for e in expressions],
        modules=[{"whole_power": _whole_power, "unit": _unit}, np],
        printer=NumPyPrinter(
            {"fully_qualified_modules": False, "inline": True, "allow_unknown_functions": True}
        ),
        cse=True,
        docstring_limit=0,
    )


class Compiled:
    """The centred form of a formula, as NumPy functions of (*c, *m)."""

    def __init__(self, form: FunctionOfMeans, columns: Sequence[str]) -> None:
        if form.f.has(AppliedUndef) or any(g.has(AppliedUndef) for g in form.features):
            raise ValueError(
                "an unspecified function has no value; only bootlib.symbolic takes one"
            )
        self.form, self.columns = form, columns
        rows = [column(name) for name in columns]
        # A feature may use the centres and deviations of those before it.
        self.features = [
            _numeric([*rows, *form.c[:j], *form.d[:j]], [feature])
            for j, feature in enumerate(form.features)
        ]
        self.value = _numeric([*form.c, *form.m], [form.f])
        sums = sorted(form.sums, key=sp.default_sort_key)
        self.terms = [_numeric([*form.c, *form.m], s.args) for s in sums if s.is_Add]

    @cached_property
    def gradient(self) -> Callable[..., Any]:
        form = self.form
        return _numeric([*form.c, *form.m], [form.f.diff(m) for m in form.m])
