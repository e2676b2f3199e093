"""Figures for notebook 07, on Edgeworth and Cornish-Fisher expansions."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtr

from bootlib.course.look import COLORS, figure, style
from bootlib.data import Array
from bootlib.ranks import sorted_quantile

# The look of a series that stops after 0, 1, 2 or 3 terms.
_TERMS = [
    ("normal", COLORS["normal"], ":", "x"),
    ("1 term", COLORS["accent"], "--", "o"),
    ("2 terms", COLORS["jackknife"], "-.", "s"),
    ("3 terms", COLORS["data"], "-", "^"),
]


def _look(terms: int) -> dict[str, Any]:
    label, color, dashes, _ = _TERMS[terms]
    return {"label": label, "color": color, "linestyle": dashes}


def log_axes(ax: Axes, sizes: Any) -> None:
    """Logarithmic axes, with a tick at each sample size."""
    ax.set(xscale="log", yscale="log", xlabel="sample size n")
    ax.set_xticks(sizes, [str(n) for n in sizes])
    ax.minorticks_off()


def collapse(z: Array, errors: Mapping[int, Array]) -> Figure:
    """The normal approximation's error at each n, as it is and magnified by sqrt(n)."""
    fig, (left, right) = figure(1, 2)
    for (n, error), dashes in zip(errors.items(), [":", "--", "-"], strict=True):
        left.plot(z, error, dashes, label=f"n = {n}")
        right.plot(z, np.sqrt(n) * error, dashes)
    left.set(title="the error", ylabel="pr(S ≤ z) − Φ(z)")
    right.set(title="the error, times √n", ylabel="magnified error")
    for ax in left, right:
        ax.axhline(0, color=COLORS["guide"], linewidth=1, zorder=0)
        ax.set_xlabel("z")
    left.legend()
    return fig


def departure(
    z: Array, panels: Mapping[str, tuple[Array, Mapping[int, Array]]], trials: int | None = None
) -> Figure:
    """Each true distribution function, and its series by number of terms, less the normal.

    If the truth was simulated from `trials` samples, it has a band of two standard errors.
    """
    fig, axes = figure(1, len(panels), sharey=True, squeeze=False)
    for ax, (title, (truth, series)) in zip(axes[0], panels.items(), strict=True):
        gap = truth - ndtr(z)
        ax.axhline(0, color=COLORS["guide"], linewidth=1)
        if trials:
            band = 2 * np.sqrt(truth * (1 - truth) / trials)
            ax.fill_between(z, gap - band, gap + band, color=COLORS["guide"], linewidth=0)
        ax.plot(z, gap, color=COLORS["truth"], label="simulated" if trials else "exact")
        for terms, values in series.items():
            ax.plot(z, values - ndtr(z), **_look(terms))
        ax.set(title=title, xlabel="z", ylabel="pr(root ≤ z) − Φ(z)")
        ax.label_outer()
    axes[0, 0].legend(loc="upper right")
    return fig


def rates(sizes: Array, errors: Sequence[Any], what: str) -> Figure:
    """The error of a series of 0, 1, ... terms against n, each with its last slope."""
    fig, ax = figure()
    for terms, error in enumerate(errors):
        slope = np.log(error[-1] / error[-2]) / np.log(sizes[-1] / sizes[-2])
        look = _look(terms)
        look["label"] += f": slope {slope:.1f}".replace("-", "−")
        ax.plot(sizes, error, marker=_TERMS[terms][3], **look)
    log_axes(ax, sizes)
    ax.set_ylabel(what)
    ax.legend(loc="lower left")
    return fig


def bootstrap_quantiles(studies: Mapping[str, tuple[Array, Any]]) -> Figure:
    """The quantiles of each study's bootstrap roots, beside its Cornish-Fisher `Expansion`."""
    fig, axes = figure(1, len(studies), sharey=True)
    z, dots = np.linspace(-2, 2, 81), np.linspace(-2, 2, 11)
    for ax, (title, (roots, series)) in zip(axes, studies.items(), strict=True):
        for terms in range(3):
            ax.plot(z, series.truncated(terms).function()(z), **_look(terms))
        quantiles = sorted_quantile(np.sort(roots), ndtr(dots))
        ax.plot(dots, quantiles, "o", color=COLORS["single"], label="resampling", markersize=4.5)
        ax.set(title=title, xlabel="normal quantile z", ylabel="quantile of the bootstrap root")
        ax.label_outer()
    axes[0].legend(loc="lower right")
    return fig


def coverage_errors(table: pd.DataFrame, predict: Callable[..., Any], alpha: float) -> Figure:
    """A coverage experiment's errors against n, with the curves `predict(method, alternative)`."""
    titles = {"less": "upper limit only", "two-sided": "two-sided"}
    fig, axes = figure(1, 2, sharey=True)
    sizes, floor = np.unique(table.n), 0.001
    for ax, (alternative, title) in zip(axes, titles.items(), strict=True):
        panel = table[table.alternative == alternative]
        for i, (method, rows) in enumerate(panel.groupby("method", sort=False)):
            look = style(str(method)) | {"linestyle": ""}
            error, bar = np.maximum(abs(rows.coverage - alpha), floor), 2 * rows.standard_error
            bars = [np.minimum(bar, error - floor), bar]
            ax.errorbar(rows.n * 1.04 ** (i - 1), error, bars, elinewidth=1, **look)
            theory = np.abs(predict(method, alternative).function()(sizes))
            if theory.all():
                ax.plot(sizes, theory, color=look["color"], linewidth=1.2)
        log_axes(ax, sizes)
        ax.set(title=title, ylabel="size of coverage error", ylim=(floor, 0.25))
        ax.label_outer()
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return fig


def distribution(z: Array, truth: Array, series: Array, terms: int) -> Figure:
    """A simulated distribution function and a series for it, marked where it turns back."""
    fig, ax = figure()
    ax.axhspan(0, 1, color="#F3F3F3")
    ax.plot(z, truth, color=COLORS["truth"], label="simulated")
    ax.plot(z, ndtr(z), **_look(0))
    ax.plot(z, series, **_look(terms))
    falling = np.gradient(series) < 0
    if falling.any():
        back = np.where(falling, series, np.nan)
        ax.plot(z, back, color=_TERMS[terms][1], linewidth=6, alpha=0.5, label="turning back")
    worst = np.abs(series - truth).max(), np.abs(ndtr(z) - truth).max()
    title = "largest error {:.2f}; the normal's is {:.2f}".format(*worst)
    ax.set(xlabel="z", ylabel="pr(T ≤ z)", ylim=(-0.3, 1.4), title=title)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.17))
    return fig


def staircase(jumps: Array, heights: Array, series: Callable[[Array], Array]) -> Figure:
    """A lattice root's distribution function, and two terms of its series."""
    fig, ax = figure()
    z = np.linspace(-3, 3, 121)
    ax.step(jumps, heights, where="post", color=COLORS["truth"], label="exact")
    ax.plot(z, series(z), **_look(2))
    ax.set(xlabel="z", ylabel="pr(S ≤ z)", xlim=(-3, 3))
    ax.legend()
    return fig
