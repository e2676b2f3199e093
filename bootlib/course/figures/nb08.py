"""Figures for notebook 08, on calibrating an interval."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bootlib.calibration import probabilities
from bootlib.course.look import COLORS, figure, style
from bootlib.data import Array
from bootlib.ranks import quantile
from bootlib.results import Interval

ALPHA = 0.9
LOOKS = {"truth": "real world", "double": "conventional double", "warp-speed": "warp speed"}


def _level(u: Array) -> float:
    lower, upper = probabilities(ALPHA, "two-sided", u)
    return float(upper - lower)


def _histogram(ax: Axes, u: Array, color: str) -> None:
    counts, edges = np.histogram(u, np.linspace(0, 1, 21))
    ax.stairs(100 * counts / len(u), edges, fill=True, color=color, alpha=0.75)
    ax.axhline(5, color=COLORS["truth"], linestyle=":", linewidth=1.2)
    ax.set(xlabel="rank (dotted: uniform)", ylabel="per cent of ranks")


def ranks(worlds: Mapping[str, Array]) -> Figure:
    """A histogram of each set of ranks. The keys are those of `LOOKS`."""
    fig, axes = figure(1, len(worlds), sharey=True, squeeze=False)
    for ax, (look, u) in zip(axes[0], worlds.items(), strict=True):
        _histogram(ax, u, COLORS["estimate" if look == "truth" else look])
        ax.set_title(LOOKS[look])
        ax.label_outer()
    return fig


def curves(worlds: Mapping[str, Array]) -> Figure:
    """Two-sided coverage against nominal level, read backwards from the coverage we want."""
    fig, ax = figure()
    ax.plot([0.7, 1], [0.7, 1], color=COLORS["guide"], label="a perfect recipe")
    for look, u in worlds.items():
        needed, beta = np.sort(np.abs(2 * u - 1)), _level(u)
        needed = needed[needed < 1]  # no level covers a rank of 0 or 1
        share = np.arange(1, len(needed) + 1) / len(u)
        ax.plot(needed, share, color=COLORS[look], label=f"{LOOKS[look]}: ask for {beta:.2f}")
        ax.plot([0.7, beta, beta], [ALPHA, ALPHA, 0.5], ":", color=COLORS[look], linewidth=1.2)
    ax.set(xlabel="level asked for", ylabel="coverage obtained", xlim=(0.7, 1.005), ylim=(0.5, 1))
    ax.legend(loc="lower center", bbox_to_anchor=(0.43, 0))
    return fig


def one_resample(R_star: float, R_2star: Array, reach: float) -> Figure:
    """One outer root among its own inner roots, on an axis that runs to ± reach."""
    fig, ax = figure()
    counts, edges = np.histogram(R_2star, np.linspace(-reach, reach, 61))
    ax.stairs(counts, edges, fill=True, color=COLORS["double"], alpha=0.6, label="its inner roots")
    ax.axvline(R_star, color=COLORS["single"], linewidth=2.5, label="its own root")
    low, high = (float(quantile(R_2star, p)) for p in probabilities(ALPHA, "two-sided"))
    ax.axvspan(low, high, color="#EEEEEE", zorder=0, label="their middle 90%")
    verdict = "covers" if low <= R_star <= high else "misses"
    ax.set_title(f"rank {np.mean(R_2star <= R_star):.3f}: this resample's 90% interval {verdict}")
    ax.set(xlabel="root", ylabel="inner resamples", xlim=(-reach, reach), ylim=(0, 45))
    ax.legend(loc="upper right")
    return fig


def coarse_ranks(u: Array, C: int) -> Figure:
    """The ranks from C inner resamples, and the level that they advise."""
    fig, ax = figure()
    _histogram(ax, u, COLORS["double"])
    ends = np.mean((u == 0) | (u == 1))
    ax.set_title(f"C = {C}: {ends:.0%} of ranks are 0 or 1; calibrated level {_level(u):.3f}")
    ax.set_ylim(0, 60)
    return fig


def two_repairs(intervals: Mapping[str, Interval], u: Array, name: str) -> Figure:
    """The ranks of a calibration, beside intervals for the statistic `name`."""
    fig, (left, ax) = figure(1, 2)
    _histogram(left, u, COLORS["double"])
    for row, result in enumerate(intervals.values()):
        ax.plot([result.low, result.high], [-row] * 2, **style(result.method, result.calibration))
    ax.axvline(result.estimate, color=COLORS["guide"], zorder=0)
    ax.set_yticks(-np.arange(len(intervals)), list(intervals))
    ax.set(xlabel=name, ylim=(0.5 - len(intervals), 0.5))
    return fig


def pooling(R_star: Array, sigma_star: Array, worlds: Mapping[str, Array]) -> Figure:
    """Which resamples' 90% intervals miss the estimate, as each set of ranks has it."""
    fig, axes = figure(1, len(worlds), sharex=True, sharey=True)
    lower, upper = probabilities(ALPHA, "two-sided")
    for ax, (look, u) in zip(axes, worlds.items(), strict=True):
        low, high = u < lower, u > upper
        for which, color, marker in [
            (~low & ~high, COLORS["guide"], "."),
            (low, COLORS[look], "v"),
            (high, COLORS[look], "^"),
        ]:
            ax.plot(R_star[which], sigma_star[which], marker, color=color, markersize=3.5)
        ax.set_title(f"{LOOKS[look]}\n{low.mean():.0%} too low (▼), {high.mean():.0%} too high (▲)")
        ax.set_xlabel("the resample's root")
    axes[0].set_ylabel("its standard deviation")
    return fig


def out_of_range(hours: Array, hours_star: Array, u: Array) -> Figure:
    """Each resample's rank against its mean, by whether it holds the largest observation."""
    fig, ax = figure()
    has = (hours_star == hours.max()).any(axis=1)
    for which, word, color, marker in [
        (~has, "without", "accent", "x"),
        (has, "with", "double", "."),
    ]:
        label = f"{word} the {hours.max():.0f}"
        ax.plot(hours_star[which].mean(1), u[which], marker, color=COLORS[color], ms=4, label=label)
    ax.axvline(hours.mean(), color=COLORS["guide"], zorder=0)
    ax.set(xlabel="mean of the resample, in hours (grey: the sample's)", ylabel="its rank")
    ax.legend(loc="lower right", markerscale=2)
    return fig
