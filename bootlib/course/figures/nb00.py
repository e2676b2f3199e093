"""Figures for notebook 00, Start here."""

from collections import Counter

import numpy as np

from bootlib import study
from bootlib.course.look import COLORS, Picture, figure, style
from bootlib.data import Array
from bootlib.results import Interval


def generations(x: Array, x_star: Array, x_2star: Array) -> Picture:
    """A sample, a resample and a resample of that, as stacks of dots under each value."""
    fig, ax = figure(size=(8.5, 3.8))
    place = {value: i for i, value in enumerate(np.sort(x))}
    rows = [("sample", x, "truth"), ("resample", x_star, "single")]
    rows.append(("resample of\nthe resample", x_2star, "double"))
    for row, (_, values, colour) in enumerate(rows):
        dots = [
            (place[v], 0.11 * k - row) for v, count in Counter(values).items() for k in range(count)
        ]
        ax.scatter(*np.transpose(dots), color=COLORS[colour], s=60, zorder=2)
        ax.axhline(-row - 0.08, color=COLORS["guide"], linewidth=0.8)
        ax.text(len(x) - 0.4, -row, f"mean {values.mean():.0f}", color=COLORS[colour], va="center")
    ax.set_xticks(range(len(x)), [f"{value:g}" for value in place])
    ax.set_yticks([0, -1, -2], [name for name, _, _ in rows])
    ax.set(xlabel="the twelve times, in hours", xlim=(-0.6, len(x) + 1.2), ylim=(-2.2, 0.3))
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    return fig


def two_answers() -> Picture:
    """The paper's two findings, from the stored study, on exponential data."""
    fig, (left, right) = figure(1, 2, size=(9.5, 3.9))
    bias = study.load("bias").query("distribution == 'exponential' and statistic == 'sin(mean(x))'")
    truth = bias[bias.method == "true"].set_index("n").exact
    coverage = study.load("coverage-by-n").query("method == 'basic' and alternative == 'two-sided'")
    methods = [
        ("single", "single bootstrap", "none", bias.C == 0),
        ("double", "double, hundreds of inner resamples", "double", bias.C > 10),
        ("warp-speed", "warp speed: one inner resample", "warp-speed", bias.C == 1),
    ]
    for name, label, calibration, chosen in methods:
        look = style(name) | {"label": label, "markersize": 9}
        if name == "warp-speed":  # smaller and dashed, so that what it covers still shows
            look |= {"markersize": 4.5, "linestyle": (0, (3, 3))}
        rows = bias[chosen & (bias.method != "true")].set_index("n")
        left.errorbar(
            rows.index, 100 * rows.bias / truth, 200 * rows.standard_error / -truth, **look
        )
        rows = coverage[coverage.calibration == calibration]
        right.errorbar(rows.n, 100 * rows.coverage, 200 * rows.standard_error, **look)
    for ax, target, sizes in (left, 100, truth.index), (right, 90, coverage.n.unique()):
        ax.axhline(target, color=COLORS["truth"], linewidth=0.8, zorder=0)
        ax.set(xscale="log", xlabel="sample size n")
        ax.set_xticks(sizes, [str(n) for n in sizes])
        ax.set_xticks([], minor=True)
    left.set(title="Bias: warp speed matches the double", ylabel="share of the bias found (%)")
    right.set(title="Coverage: it stays by the single", ylabel="90% intervals that cover (%)")
    fig.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return fig


def reruns(intervals: list[Interval]) -> Picture:
    """Intervals from the same data and different seeds, one above another."""
    fig, ax = figure()
    for seed, interval in enumerate(intervals, 1):
        ax.plot([interval.low, interval.high], [seed, seed], "|-", color=COLORS["single"])
    ax.axvline(intervals[0].estimate, color=COLORS["truth"], linewidth=1, label="estimate")
    spread = np.std([interval.high for interval in intervals], ddof=1)
    ax.set_title(f"B = {intervals[0].B:,}: the upper limit has a spread of {spread:.0f} hours")
    ax.set(xlabel="90% interval for the mean, in hours", ylabel="seed", xlim=(0, 500))
    ax.set_yticks([1, len(intervals)])
    ax.legend(loc="lower right")
    return fig


_MAP = {
    "Bias": (
        2,
        {
            1: "why it\narises",
            2: "correcting\nit twice",
            3: "the\nalgebra",
            4: "one inner\nresample",
            5: "the\nsimulations",
        },
    ),
    "Intervals": (
        1,
        {
            6: "five\nkinds",
            7: "the\nalgebra",
            8: "calibrating\nthem",
            9: "the\nsimulations",
            10: "why warp\nspeed fails",
        },
    ),
    "Beyond": (0, {11: "tests, and\nhistory", 12: "your own\ndata", 13: "checking\nthe paper"}),
}


def course_map(path: list[int]) -> Picture:
    """The thirteen notebooks in their three strands, with those on `path` filled in."""
    fig, ax = figure(size=(8.5, 3.6))
    for height, topics in _MAP.values():
        ax.plot([0, len(topics) - 1], [height, height], color=COLORS["guide"], zorder=0)
        for place, (number, topic) in enumerate(topics.items()):
            fill = "#CFE8F7" if number in path else "white"
            box = {"boxstyle": "round,pad=0.45", "fc": fill, "ec": COLORS["single"]}
            ax.text(place, height, f"{number:02}\n{topic}", ha="center", va="center", bbox=box)
    ax.set_yticks([height for height, _ in _MAP.values()], list(_MAP), fontweight="bold")
    ax.set(xticks=[], xlim=(-0.55, 4.5), ylim=(-0.5, 2.5))
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return fig
