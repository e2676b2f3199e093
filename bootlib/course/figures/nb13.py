"""Figures for notebook 13, which put the paper's claims beside the evidence."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import bootlib as bl
from bootlib import study, symbolic
from bootlib.course.look import COLORS, figure, style
from bootlib.data import Array

CUBE, SINE = "mean(x)**3", "sin(mean(x))"
SIZES = 10 * 2 ** np.arange(8)

_stored = cache(study.load)


def _log_axes(ax: Axes, lowest: int, highest: int) -> None:
    """Label axes that hold base-10 logarithms. Matplotlib's own log scales redraw slowly."""
    powers = range(lowest + lowest % 2, highest + 1, 2)
    ax.set_xticks(np.log10(SIZES), map(str, SIZES))
    ax.set_yticks(powers, [f"1e{k}" if k else "1" for k in powers])
    ax.set(xlabel="sample size n", ylim=(lowest, highest))


def _slope(values: Array) -> str:
    """The slope on logarithmic axes between the last two sizes."""
    return f"{np.log2(abs(values[-1] / values[-2])):.1f}".replace("-", "\N{MINUS SIGN}")


def rates(biases: Mapping[str, sp.Expr]) -> Figure:
    """The exact biases of the printed and the derived (A10), with their final slopes."""
    fig, ax = figure()
    for (name, bias), colour, marker in zip(
        biases.items(), ("accent", "double"), "^s", strict=True
    ):
        values = np.abs([float(bias.subs(symbolic.n, int(n))) for n in SIZES])
        label = f"{name}: slope {_slope(values)}"
        ax.plot(*np.log10([SIZES, values]), marker=marker, color=COLORS[colour], label=label)
    _log_axes(ax, -8, 1)
    ax.set_ylabel("size of bias")
    ax.legend(loc="lower left")
    return fig


@cache
def _left_by_one(formula: str) -> Array:
    exact = [bl.exact_bias("exponential", formula, n=int(n)) for n in SIZES]
    return np.array([e.true - e.single for e in exact])


def shifted_sine(c: float) -> Figure:
    """The bias that one correction leaves in sin(mean + c), for exponential data."""
    sine, cosine = _left_by_one(SINE), _left_by_one("cos(mean(x))")
    left = np.cos(c) * sine + np.sin(c) * cosine
    fig, ax = figure()
    ax.plot(
        *np.log10([SIZES, np.abs(sine)]), color=COLORS["guide"], label="the paper's sine, c = 0"
    )
    look = style("single") | {"label": f"c = {c:.4g}: final slope {_slope(left)}"}
    ax.plot(*np.log10([SIZES, np.abs(left)]), **look)
    _log_axes(ax, -9, 0)
    ax.set_ylabel("size of bias after one correction")
    ax.legend(loc="lower left")
    return fig


def two_readings(R_star: Array, R_2star: Array, alpha: float) -> Figure:
    """Both definitions of the warp-speed quantile, as paths between two distribution functions."""
    start, across = np.quantile(R_star, alpha), np.quantile(R_2star, alpha)
    beta = np.mean(R_2star <= start)
    end = np.quantile(R_star, beta)
    grid = start + 2 * abs(across - start) * np.linspace(-1, 1, 60)
    fig, ax = figure()
    for roots, level, name in (R_star, "single", "F, first"), (R_2star, "double", "G, second"):
        share = np.searchsorted(np.sort(roots), grid, "right") / len(roots)
        ax.plot(grid, share, color=COLORS[level], label=f"{name} level")
    paths = {
        "section 3.2": ([start, start, end], [alpha, beta, beta], "warp-speed", "D"),
        "section 5.2": ([start, across], [alpha, alpha], "truth", "s"),
    }
    for name, (x, y, colour, marker) in paths.items():
        ax.plot(x, y, "--", color=COLORS[colour], marker=marker, markevery=[-1], ms=8, label=name)
    ax.plot(start, alpha, "o", color=COLORS["single"], ms=9, label="single bootstrap")
    ax.set(xlabel="value of the root", ylabel="share of roots below it")
    fig.legend(loc="outside right center")
    return fig


def audit(table: pd.DataFrame, errors: Mapping[str, str]) -> Figure:
    """The printed true biases less the exact ones, in units of each column of `errors`."""
    fig, axes = figure(1, len(errors), sharey=True, squeeze=False, size=(9, 3.4))
    cases = table.groupby(["distribution", "statistic"], sort=False)
    names = [f"{rows.distribution.iloc[0]}, {_name(rows.statistic.iloc[0])}" for _, rows in cases]
    for ax, (column, title) in zip(axes[0], errors.items(), strict=True):
        ax.axvspan(-2, 2, color=COLORS["guide"], alpha=0.35, lw=0)
        for i, (_, rows) in enumerate(cases):
            z = (rows.bias - rows.exact) / rows[column]
            ax.plot(z, i + np.linspace(-0.24, 0.24, len(z)), "o", color=COLORS["truth"])
        ax.set(title=title, xlabel="(printed \N{MINUS SIGN} exact) / standard error", xlim=(-7, 7))
    axes[0, 0].set_yticks(range(len(names)), names)
    axes[0, 0].invert_yaxis()
    return fig


def _name(statistic: str) -> str:
    return {CUBE: "cube", SINE: "sine"}[statistic]


def coverages(n: int, B: int) -> Figure:
    """The stored study's coverage of each type of interval, with two standard errors each way."""
    table = _stored("coverage")
    table = table[(table.n == n) & (table["B"] == B)]
    sides = {"greater": "paper's side", "less": "other side", "two-sided": "two-sided"}
    cases = pd.MultiIndex.from_product([["exponential", "lognormal"], list(sides)])
    fig, axes = figure(1, 2, sharey=True, size=(9, 3.8))
    fig.set_layout_engine(None)  # fixed margins redraw faster
    fig.subplots_adjust(left=0.235, right=0.99, bottom=0.13, top=0.92, wspace=0.06)
    titles = {"basic": "Basic (the paper's percentile)", "studentized": "Percentile-t"}
    for ax, (method, title) in zip(axes, titles.items(), strict=True):
        ax.axvline(0.9, color=COLORS["truth"], lw=1)
        levels = {"none": "single", "double": "double", "warp-speed": "warp-speed"}
        for i, (calibration, level) in enumerate(levels.items()):
            rows = table[(table.method == method) & (table.calibration == calibration)]
            rows = rows.set_index(["distribution", "alternative"]).loc[cases]
            y = np.arange(len(cases)) + 0.25 * (i - 1)
            ax.errorbar(
                rows.coverage.to_numpy(),
                y,
                xerr=2 * rows.standard_error.to_numpy(),
                capsize=0,
                ls="",
                **style(level),
            )
        ax.set(title=title, xlabel="coverage", xlim=(0.72, 0.98))
    axes[0].set_yticks(range(len(cases)), [f"{name}, {sides[side]}" for name, side in cases])
    axes[0].invert_yaxis()
    axes[1].legend(loc="upper left")
    return fig
