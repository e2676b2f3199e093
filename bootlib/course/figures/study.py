"""Figures 1 to 3 of Chang and Hall (2015), and coverage error against n.

Each function draws the stored full-scale table, or any table from the matching experiment. The
figure it returns has its description in `alt`. Error bars are two standard errors each way.
"""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bootlib.course import look
from bootlib.course.look import COLORS, Picture, figure, png, style
from bootlib.study import load

_SIDES = {
    "greater": "one-sided (low, ∞)",
    "less": "one-sided (−∞, high)",
    "two-sided": "two-sided",
}
_THETAS = {"mean(x)**3": "θ = μ³", "sin(mean(x))": "θ = sin μ"}


def bias_ratios(table: pd.DataFrame | None = None, *, against: str = "exact") -> Picture:
    """Figure 1: each method's mean estimate of the bias, over the true bias.

    With an `exact` column in the table, lines show the exact ratios. `against="simulated"`, or a
    table without that column, divides by the "true" rows, as the paper does; the error bars leave
    out the error of that divisor. `bias_ratios(study.load("paper-bias"))` is the printed figure.
    """
    if against not in ("exact", "simulated"):
        raise ValueError(f"against must be 'exact' or 'simulated', not {against!r}")
    table = _labelled(load("bias") if table is None else table)
    exact = against == "exact" and "exact" in table
    fig, axes = _panels(table.distribution.nunique(), table.statistic.nunique())
    rows = table.groupby("distribution", sort=False)
    for row, (distribution, part) in zip(axes, rows, strict=True):
        for ax, (statistic, panel) in zip(row, part.groupby("statistic", sort=False), strict=False):
            _bias_panel(ax, panel, exact)
            _title(ax, distribution, _THETAS.get(str(statistic), statistic))
        row[0].set_ylabel("estimated / true bias")
    _finish(fig, axes, "sample size n", 4)
    fig.alt = "The single and double bootstrap estimates of bias, over the true bias, against n"
    return fig


def _bias_panel(ax: Axes, panel: pd.DataFrame, exact: bool) -> None:
    truth = panel[panel.method == "true"].groupby("n")["exact" if exact else "bias"].first()
    rest = panel[panel.method != "true"].copy()
    # A C that changes with n is a rule, and its points belong together.
    fixed = rest.groupby("C").n.transform("nunique") == len(truth)
    paper = np.floor(10 * np.sqrt(rest.B)) == rest.C
    rest["series"] = np.where(paper, np.inf, np.where(fixed, rest.C, 1e12))
    series = list(rest.groupby("series"))
    gap = np.diff(truth.index).min() if len(truth) > 1 else 1
    markers = iter("^vP*" * len(series))
    for i, (C, points) in enumerate(series):
        if C == 0:
            looks = style("single")
        elif C == 1:
            looks = style("warp-speed") | {"label": "double, C = 1"}
        elif np.inf == C:
            looks = style("double") | {"label": "double, C = ⌊10√B⌋"}
        else:
            label = "double, C by rule" if C == 1e12 else f"double, C = {C:g}"
            looks = style("double") | {"marker": next(markers), "mfc": "white", "label": label}
        divisor = truth[points.n].to_numpy()
        error = 2 * points.standard_error / abs(divisor) if "standard_error" in points else None
        x = points.n + 0.055 * gap * (i - (len(series) - 1) / 2)
        line = "none" if exact else "-" if C == 0 else ":"
        ax.errorbar(x, points.bias / divisor, error, ls=line, lw=1, capsize=0, ms=4.5, **looks)
    for method, points in rest.groupby("method", sort=False) if exact else ():
        ratio = points.groupby("n").exact.first() / truth
        ax.plot(ratio, color=COLORS[str(method)], lw=1.2, zorder=1, label=f"{method}, exact")
    ax.axhline(1, color=COLORS["truth"], lw=0.8, zorder=0)
    ax.set_xticks(truth.index)


def coverage_by_B(
    table: pd.DataFrame | None = None,
    *,
    n: int | None = None,
    alternatives: Sequence[str] = ("greater", "two-sided"),
    confidence_level: float = 0.9,
) -> Picture:
    """Figure 2 (n=20, or by default the table's first n) or Figure 3 (n=40): coverage against B."""
    table = _labelled(load("coverage") if table is None else table)
    n = table.n.iloc[0] if n is None else n
    table = _only(table, "n", n)
    fig, axes = _panels(table.distribution.nunique(), len(alternatives))
    rows = table.groupby("distribution", sort=False)
    for row, (distribution, part) in zip(axes, rows, strict=True):
        for ax, alternative in zip(row, alternatives, strict=True):
            series = _series(_only(part, "alternative", alternative))
            Bs = np.unique(part.B)
            gap = np.diff(Bs).min() if len(Bs) > 1 else 1
            for i, (looks, points) in enumerate(series):
                x = points.B + 0.05 * gap * (i - (len(series) - 1) / 2)
                ax.errorbar(x, points.coverage, 2 * points.standard_error, **looks)
            ax.axhline(confidence_level, color=COLORS["truth"], lw=0.8, zorder=0)
            ax.set_xticks(Bs)
            _title(ax, distribution, f"n = {n}", _SIDES[alternative])
        row[0].set_ylabel("coverage")
    _finish(fig, axes, "outer resamples B", 2)
    fig.alt = f"Coverage against B at n = {n}, for each method and calibration"
    return fig


def coverage_by_n(
    table: pd.DataFrame | None = None,
    *,
    method: str = "basic",
    alternatives: Sequence[str] = ("less", "two-sided"),
    confidence_level: float = 0.9,
) -> Picture:
    """The size of one method's coverage error against n, on logarithmic axes, with guide slopes.

    A bar that reaches the floor belongs to an error that the trials cannot tell from zero.
    """
    table = _only(_labelled(load("coverage-by-n") if table is None else table), "method", method)
    fig, axes = _panels(1, len(alternatives), sharey=True)
    n, floor = np.unique(table.n), table.standard_error.min() / 3
    for ax, alternative in zip(axes[0], alternatives, strict=True):
        panel = _only(table, "alternative", alternative)
        for i, (looks, points) in enumerate(_series(panel)):
            error = np.maximum(abs(points.coverage - confidence_level), floor)
            bars = [np.minimum(2 * points.standard_error, error - floor), 2 * points.standard_error]
            ax.errorbar(points.n * 1.03 ** (i - 1), error, bars, **looks)
        start = 1.5 * abs(panel.coverage[panel.n == n[0]] - confidence_level).max()
        for power, label in (0.5, "$n^{-1/2}$"), (1, "$n^{-1}$"), (2, "$n^{-2}$"):
            end = min(n[-1], n[0] * (max(start, floor) / floor / 1.5) ** (1 / power))
            heights = start * np.array([1, (n[0] / end) ** power])
            ax.plot([n[0], end], heights, color=COLORS["guide"], lw=1, zorder=0)
            ax.annotate(
                label, (end, heights[1]), (7, 0), textcoords="offset points", color="#666666"
            )
        ax.set(xscale="log", yscale="log", xlim=(n[0] / 1.2, n[-1] * 1.8))
        ax.set_xticks(n, [str(size) for size in n])
        ax.set_xticks([], minor=True)
        _title(ax, _SIDES[alternative])
    axes[0, 0].set_ylim(bottom=floor)
    axes[0, 0].set_ylabel(f"|coverage − {confidence_level:g}|")
    _finish(fig, axes, "sample size n", 3 if len(alternatives) > 1 else 2)
    fig.alt = "The size of the coverage error against n, on logarithmic axes, for each calibration"
    return fig


def files(name: str, table: pd.DataFrame) -> dict[str, bytes]:
    """The PNG files that `bootlib reproduce` writes beside the table `name`."""
    with mpl.rc_context(look._RC):
        if name == "bias":
            figures = {"figure-1": bias_ratios(table)}
        elif name == "coverage":
            sizes = enumerate(table.n.unique(), 2)
            figures = {f"figure-{i}": coverage_by_B(table, n=n) for i, n in sizes}
        else:
            figures = {f"{name}-{m}": coverage_by_n(table, method=m) for m in table.method.unique()}
        for fig in figures.values():
            fig.set_dpi(150)
        return {f"{stem}.png": png(fig) for stem, fig in figures.items()}


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    """An experiment's own table names neither its distribution nor its formula."""
    return table.assign(**{name: "" for name in ("distribution", "statistic") if name not in table})


def _only(table: pd.DataFrame, column: str, value: Any) -> pd.DataFrame:
    if not (table[column] == value).any():
        present = ", ".join(map(str, table[column].unique()))
        raise ValueError(f"the table has no rows with {column}={value!r}; it has {present}")
    return table[table[column] == value]


def _series(panel: pd.DataFrame) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    series: list[tuple[dict[str, Any], pd.DataFrame]] = []
    for _, points in panel.groupby(["method", "calibration"], sort=False):
        looks = style(points.method.iloc[0], points.calibration.iloc[0])
        if not series:
            looks["label"] = looks["label"].replace("basic", "basic (the paper's percentile)")
        series.append((looks | {"lw": 1.3, "elinewidth": 0.8, "capsize": 0, "ms": 4.5}, points))
    return series


def _panels(rows: int, columns: int, **options: Any) -> tuple[Picture, Any]:
    size = (7.0 if columns == 1 else 3.0 + 3.4 * columns, 1.9 + 2.3 * rows)
    return figure(rows, columns, size=size, squeeze=False, **options)


def _title(ax: Axes, *parts: Any) -> None:
    ax.set_title(", ".join(str(part) for part in parts if part), parse_math=False)


def _finish(fig: Picture, axes: Any, xlabel: str, columns: int) -> None:
    for ax in axes[-1]:
        ax.set_xlabel(xlabel)
    handles, labels = axes[0, 0].get_legend_handles_labels()
    if axes.shape[1] == 1:
        columns = min(columns, 3)
    fig.legend(handles, labels, loc="outside lower center", ncols=columns)
