"""Figures for notebook 06, on bootstrap intervals."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bootlib.course.look import COLORS, figure, style
from bootlib.data import Array
from bootlib.results import METHOD_NAMES

Limits = Sequence[float]


def _bars(ax: Axes, intervals: Mapping[str, Limits], estimate: float) -> None:
    for row, (method, ends) in enumerate(intervals.items()):
        ax.plot(ends, [-row, -row], **style(method))
    ax.axvline(estimate, color=COLORS["guide"], zorder=0)
    ax.set_yticks(-np.arange(len(intervals)), [METHOD_NAMES[method] for method in intervals])
    ax.set_ylim(0.5 - len(intervals), 0.5)


def _fix_margins(fig: Figure, left: float, top: float) -> None:
    """Spare a widget the automatic layout, which draws each frame twice."""
    fig.set_layout_engine(None)
    fig.subplots_adjust(left=left, right=0.98, bottom=0.14, top=top, wspace=0.06)


def answers(hours: Array, intervals: Mapping[str, Limits]) -> Figure:
    """The failure times, above each method's interval for their mean."""
    fig, (top, ax) = figure(2, size=(7, 3.6), sharex=True, height_ratios=[1, 4])
    top.plot(hours, np.zeros(len(hours)), "o", color=COLORS["data"], alpha=0.7, ms=7)
    top.axvline(hours.mean(), color=COLORS["guide"], zorder=0)
    top.set_yticks([0], ["the data"])
    _bars(ax, intervals, hours.mean())
    ax.set_xlabel("hours between failures (the grey line is the sample mean)")
    return fig


def hundred(intervals: Array, theta: float) -> Figure:
    """One vertical line for each interval, picking out those that miss theta."""
    fig, ax = figure()
    _fix_margins(fig, left=0.09, top=0.9)
    low, high = intervals.T
    sample = np.arange(1, len(low) + 1)
    kinds = [
        ("cover", (low <= theta) & (theta <= high), COLORS["guide"], ""),
        ("too low", high < theta, COLORS["warp-speed"], "v"),
        ("too high", low > theta, COLORS["single"], "^"),
    ]
    for name, which, color, marker in kinds:
        ax.vlines(sample[which], low[which], high[which], color=color, linewidth=2)
        end = (high if marker == "^" else low)[which]
        ax.plot(sample[which], end, marker=marker, linestyle="", color=color)
        ax.plot([], [], marker=marker, color=color, label=f"{which.sum()} {name}")
    ax.axhline(theta, color=COLORS["truth"], linewidth=1.2, label="true mean")
    ax.set(xlabel="sample", ylabel="interval for the mean", xlim=(0, len(low) + 1))
    fig.legend(loc="upper center", ncols=4)
    return fig


def mirror(theta_star: Array, theta_hat: float, basic: Limits, efron: Limits) -> Figure:
    """The replicates, above the two intervals that are cut from them."""
    fig, (top, ax) = figure(2, size=(7, 3.6), sharex=True, height_ratios=[5, 2])
    top.hist(theta_star, np.linspace(0, 260, 53).tolist(), color=COLORS["data"])
    top.axvline(theta_hat, color=COLORS["guide"])
    for end in efron:
        top.axvline(end, color=COLORS["percentile"], linestyle=":")
    top.set_ylabel("resamples")
    _bars(ax, {"percentile": efron, "basic": basic}, theta_hat)
    for row, (low, high) in enumerate([efron, basic]):
        for end in (low, high):
            ax.text((end + theta_hat) / 2, 0.12 - row, f"{abs(end - theta_hat):.0f}", ha="center")
    ax.set(xlabel="mean of the resample, in hours", ylim=(-1.4, 0.8))
    return fig


def error_and_scale(theta_hat: Array, sigma_hat: Array, theta: float, reach: float) -> Figure:
    """Each sample's two estimates. The interval theta_hat ± reach * sigma_hat covers in a wedge."""
    fig, ax = figure()
    error = (theta_hat - theta) / sigma_hat
    top = 1.05 * sigma_hat.max()
    ax.fill([theta, theta - reach * top, theta + reach * top], [0, top, top], color="#EEEEEE")
    for label, which, color, marker in [
        ("covers", np.abs(error) <= reach, COLORS["estimate"], "."),
        ("too low", error < -reach, COLORS["warp-speed"], "v"),
        ("too high", error > reach, COLORS["single"], "^"),
    ]:
        ax.plot(theta_hat[which], sigma_hat[which], marker, color=color, ms=4, label=label)
    ax.axvline(theta, color=COLORS["truth"], linewidth=1.2, label="true mean")
    ax.set(xlabel="sample mean", ylabel="sample standard deviation", ylim=(0, top))
    ax.legend(loc="lower right")
    return fig


def many_worlds(roots: Mapping[str, tuple[Array, Sequence[Array]]]) -> Figure:
    """For each kind of root, its distribution function and several bootstrap estimates of it."""
    fig, axes = figure(1, len(roots), sharey=True)
    _fix_margins(fig, left=0.07, top=0.98)
    p = np.linspace(0.005, 0.995, 100)
    for ax, (name, (truth, estimates)) in zip(axes, roots.items(), strict=True):
        curves = np.quantile(estimates, p, axis=1)
        lines = ax.plot(curves, p, color=COLORS["single"], alpha=0.35, linewidth=1)
        lines[0].set_label("bootstrap")
        ax.plot(np.quantile(truth, p), p, color=COLORS["truth"], linewidth=2.5, label="truth")
        for level in (0.05, 0.95):
            ax.axhline(level, color=COLORS["guide"], linewidth=1, zorder=0)
        ax.set(xlabel=name, xlim=(-3.5 * truth.std(), 3.5 * truth.std()))
    axes[0].set_ylabel("share of roots below")
    axes[0].legend(loc="upper left", bbox_to_anchor=(0, 0.9))
    return fig


def misses(rates: pd.DataFrame, trials: int, promised: float) -> Figure:
    """Back-to-back bars: how often each method is too low and too high, ± 2 standard errors."""
    fig, ax = figure()
    for side, sign, color in [("too low", -1, "warp-speed"), ("too high", 1, "single")]:
        rate = rates[side].to_numpy()
        error = 2 * np.sqrt(rate * (1 - rate) / trials)
        ax.barh(rates.index, sign * 100 * rate, 0.6, xerr=100 * error, color=COLORS[color])
        ax.axvline(sign * 100 * promised, color=COLORS["truth"], linestyle="--", linewidth=1)
        ax.text(sign * 0.3, -0.6, side, ha="right" if sign < 0 else "left", color=COLORS[color])
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}%")
    ax.set(xlabel="share of intervals that miss (dashed: as promised)", ylim=(len(rates) - 0.5, -1))
    return fig


def gallery(studies: Mapping[str, tuple[float, Mapping[str, Limits]]]) -> Figure:
    """A panel for each study: its estimate, and each method's interval."""
    fig, axes = figure(1, len(studies), sharey=True)
    for ax, (name, (estimate, intervals)) in zip(axes, studies.items(), strict=True):
        _bars(ax, intervals, estimate)
        ax.set_xlabel(name)
    return fig
