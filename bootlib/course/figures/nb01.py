"""Figures for notebook 01: where bias comes from, and how to resample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from bootlib.course.look import COLORS, figure
from bootlib.data import Array

RATE = "failures per 1,000 hours"
CURVES: dict[str, Callable[[Any], Any]] = {
    "1000 / x": lambda x: 1000 / x,
    "x squared": lambda x: x**2,
    "log x": np.log,
    "x / 24": lambda x: x / 24,
}


def _histogram(ax: Axes, values: Array, span: tuple[float, float], colour: str) -> None:
    counts, edges = np.histogram(values, 60, span)
    ax.stairs(counts, edges, fill=True, color=colour, alpha=0.55)
    ax.set(xlim=span, ylim=(0, 1.35 * counts.max()), yticks=[])


def _target_and_average(ax: Axes, target: float, average: float, name: str = "truth") -> None:
    ax.axvline(target, ymax=0.78, color=COLORS["truth"], label=f"{name} {target:.1f}")
    ax.axvline(average, ymax=0.78, color=COLORS["accent"], ls="--", label=f"average {average:.1f}")
    ax.legend(loc="upper right", ncols=2, columnspacing=1, borderaxespad=0)


def two_estimates(means: Array, rates: Array, mu: float) -> Figure:
    """The sample means beside the rates made from them."""
    fig, (left, right) = figure(1, 2)
    _histogram(left, means, (0, 2.4 * mu), COLORS["data"])
    _target_and_average(left, mu, means.mean())
    left.set(title="The mean", xlabel="hours between failures", ylabel="share of samples")
    _histogram(right, rates, (0, 2600 / mu), COLORS["data"])
    _target_and_average(right, 1000 / mu, rates.mean())
    right.set(title="1000 / the mean", xlabel=RATE)
    return fig


def chord(curve: str, miss: float) -> Figure:
    """A curve, and its chord between two equally likely means, 100 - miss and 100 + miss."""
    f = CURVES[curve]
    grid, ends = np.linspace(35, 165, 200), np.array([100.0 - miss, 100.0 + miss])
    truth, average = f(100.0), f(ends).mean()
    fig, ax = figure()
    ax.plot(grid, f(grid), color=COLORS["data"], lw=3, label=f"f(x) = {curve}")
    both = "estimates: {:,.1f} and {:,.1f}".format(*f(ends))
    ax.plot(ends, f(ends), "o-", color=COLORS["estimate"], lw=1, label=both)
    ax.plot(100, truth, "o", color=COLORS["truth"], label=f"truth: {truth:,.1f}")
    ax.plot(
        100,
        average,
        "o",
        color=COLORS["accent"],
        mfc="none",
        ms=10,
        mew=2,
        label="average estimate",
    )
    ax.set(xlabel="sample mean, x (hours)", ylabel="estimate, f(x)")
    ax.set_title(f"Bias = {round(average - truth, 3) + 0.0:,.3f}")
    ax.legend(loc="upper right" if f(1.0) > f(2.0) else "upper left")
    return fig


def shrinking(sizes: Array, estimates: list[Array], theta: float) -> Figure:
    """Simulated bias and standard error of the rate, with the exact curves for exponential data."""
    fig, ax = figure()
    n = np.geomspace(sizes[0], sizes[-1])
    sd = np.array([e.std() for e in estimates])
    root_trials = np.sqrt(len(estimates[0]))
    sd_error = np.array([((e - e.mean()) ** 2).std() for e in estimates]) / (2 * sd * root_trials)
    bias = [e.mean() - theta for e in estimates]
    ax.loglog(n, theta * n / ((n - 1) * np.sqrt(n - 2)), color=COLORS["estimate"], lw=1)
    ax.loglog(n, theta / (n - 1), color=COLORS["accent"], lw=1)
    ax.errorbar(sizes, sd, 2 * sd_error, fmt="s", color=COLORS["estimate"], label="standard error")
    ax.errorbar(sizes, bias, 2 * sd / root_trials, fmt="o", color=COLORS["accent"], label="bias")
    ax.set_xticks(sizes, [str(size) for size in sizes])
    ax.set_yticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set(xlabel="sample size, n", ylabel=RATE)
    ax.set_title("Points: simulated, ± 2 standard errors. Lines: exact")
    ax.legend(loc="lower left")
    return fig


def fleet(rates: Array, aircraft: int, theta: float) -> Figure:
    """The average of `aircraft` estimates, drawn from `rates`, for many fleets."""
    averages = np.random.default_rng(1).choice(rates, (4000, aircraft)).mean(axis=1)
    fig, ax = figure()
    _histogram(ax, averages, (0.5 * theta, 1.7 * theta), COLORS["data"])
    _target_and_average(ax, theta, averages.mean())
    share = np.mean(averages > theta)
    ax.set(xlabel=f"fleet average of the estimated {RATE}", ylabel="share of fleets")
    ax.set_title(f"Fleets of {aircraft}: {share:.0%} of {len(averages):,} overestimate")
    return fig


def principle() -> Figure:
    """The real world above its bootstrap copy."""
    fig, ax = figure(size=(8, 2.9))
    rows = [
        ("Real world", "data", "population\n" r"$\theta$", "sample\n" r"$\hat\theta$"),
        ("Bootstrap world", "single", "sample\n" r"$\hat\theta$", "resample\n" r"$\hat\theta^*$"),
    ]
    captions = [("drawn once", "bias: unknown"), ("drawn at will", "bias: computable")]
    for y, (world, colour, *boxes), (draw, bias) in zip((1, 0), rows, captions, strict=True):
        box = {"boxstyle": "round,pad=0.6", "fc": "white", "ec": COLORS[colour], "lw": 2}
        for x, words in zip((2.4, 5.4), boxes, strict=True):
            ax.text(x, y, words, ha="center", va="center", bbox=box, size=13)
        ax.annotate("", (4.7, y), (3.15, y), arrowprops={"arrowstyle": "-|>", "lw": 1.5})
        ax.text(3.9, y + 0.08, draw, ha="center")
        ax.text(-0.2, y, world, va="center", weight="bold")
        ax.text(6.3, y, bias, va="center")
    link = {"arrowstyle": "-|>", "color": COLORS["estimate"], "ls": "--"}
    ax.annotate("", (3.1, 0.3), (4.8, 0.72), arrowprops=link)
    ax.set(xlim=(-0.2, 8), ylim=(-0.45, 1.45))
    ax.set_axis_off()
    return fig


def two_worlds(n: int, sample: int, mu: float) -> Figure:
    """Errors of the rate over samples from an exponential, and over resamples of one of them."""
    rng = np.random.default_rng([1, sample])
    x = rng.exponential(mu, n)
    theta, theta_hat = 1000 / mu, 1000 / x.mean()
    # The mean of n exponentials has a gamma distribution, which is quicker to draw.
    real = 1000 / rng.gamma(n, mu / n, 100_000) - theta
    copy = 1000 / rng.choice(x, (20_000, n)).mean(axis=1) - theta_hat
    fig, ax = figure()
    edges = np.linspace(-3, 5, 61) * theta / np.sqrt(n)
    for errors, name, colour, fill in (
        (real, "real", "data", True),
        (copy, "bootstrap", "single", False),
    ):
        error = errors.std() / np.sqrt(len(errors))
        label = f"{name} world: bias {errors.mean():.3f} ± {error:.3f}"
        share = np.histogram(errors, edges)[0] / len(errors)
        look = {"color": COLORS[colour], "lw": 2, "alpha": 0.55 if fill else 1}
        ax.stairs(share, edges, fill=fill, label=label, **look)
    ax.axvline(0, ymax=0.8, color=COLORS["truth"], lw=1)
    ax.set(xlabel=f"estimate less its target ({RATE})", ylabel="share of draws", yticks=[])
    ax.set(title=f"Sample {sample} of size {n}", ylim=(0, 1.25 * ax.get_ylim()[1]))
    ax.legend(loc="upper right", borderaxespad=0)
    return fig


def broken_pairs(u: Array, x: Array, paired: Array, broken: Array) -> Figure:
    """Cities that each scheme can draw, and the replicates of the ratio that result."""
    fig, (left, right) = figure(1, 2)
    left.plot(*np.meshgrid(u, x), ".", color=COLORS["accent"], ms=4)
    left.plot([], [], ".", color=COLORS["accent"], label="invented by breaking pairs")
    left.plot(u, x, "o", color=COLORS["single"], label="real cities")
    left.set(xlabel="population in 1920 (thousands)", ylabel="population in 1930 (thousands)")
    left.legend(loc="center left", bbox_to_anchor=(0, 0.72))
    for values, name, colour in (paired, "kept", "single"), (broken, "broken", "accent"):
        counts, edges = np.histogram(values, 60, (0.4, 4))
        right.stairs(
            counts, edges, fill=True, alpha=0.6, color=COLORS[colour], label=f"pairs {name}"
        )
    right.axvline(x.mean() / u.mean(), color=COLORS["truth"], label="estimate")
    right.set(xlabel="ratio of means in a resample", ylabel="number of resamples")
    right.legend()
    return fig


def schemes() -> Figure:
    """Which rows one resample takes under each model. A block is drawn as a whole."""
    designs = {
        "(2)(i): paired": [("ab", 6)],
        "(2)(ii): independent": [("a", 6), ("b", 4)],
        "Hybrid": [("ab", 6), ("cd", 4)],
    }
    fig, axes = figure(1, 3, size=(9, 3))
    rng = np.random.default_rng(1)
    for ax, (title, groups) in zip(axes, designs.items(), strict=True):
        left = 0.0
        for (columns, n), colour in zip(groups, ("data", "accent"), strict=False):
            box = {"boxstyle": "round,pad=0.25", "fc": COLORS[colour], "ec": "none", "alpha": 0.5}
            for y, row in enumerate(rng.integers(n, size=n)):
                words = "   ".join(f"${column}_{row + 1}$" for column in columns)
                ax.text(left, -y, words, bbox=box, va="center", size=14)
            left += 0.4 + 0.6 * len(columns)
        ax.set(title=title, xlim=(-0.05, 3.4), ylim=(-5.6, 0.6))
        ax.set_axis_off()
    return fig
