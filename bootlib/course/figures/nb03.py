"""Figures for notebook 03, which hold the bias expansions against exact values."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import NullLocator

import bootlib as bl
from bootlib import distributions, symbolic
from bootlib.course.look import COLORS, figure, style
from bootlib.data import Array

SINE = "sin(mean(x))"
SIZES = np.unique(np.geomspace(5, 640, 22).round().astype(int))
POPULATIONS = [("any", None), *((name, name) for name in distributions.NAMES)]
METHODS = ("estimate", "single", "double")
MOST_TERMS = 8


@cache
def sine_biases(population: str, n: int) -> tuple[float, float, float]:
    """The exact bias of the sine of a mean after no, one and two corrections."""
    exact = bl.exact_bias(population, SINE, n=n)
    return exact.true, exact.true - exact.single, exact.true - exact.double


@cache
def _sine_coefficients(population: str) -> Array:
    series = symbolic.bias_expansion(SINE, order=MOST_TERMS, cumulants=population)
    return np.array([float(term) for term in series])


def _log_axes(ax: Axes) -> None:
    ax.set(xscale="log", yscale="log", xlabel="sample size n")
    ax.set_xticks([5, 20, 80, 320], ["5", "20", "80", "320"])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_minor_locator(NullLocator())


def shapes() -> Figure:
    """Four standardised densities, with their third and fourth standardised cumulants."""
    fig, axes = figure(1, 4, size=(9, 2.9), sharey=True)
    z = np.linspace(-3, 4, 400)
    for ax, name in zip(axes, ["normal", "uniform", "exponential", "lognormal"], strict=True):
        law = distributions.frozen(name)
        mean, variance, k3, k4 = law.stats("mvsk")
        sd = math.sqrt(variance)
        ax.fill_between(z, sd * law.pdf(mean + sd * z), color=COLORS["data"], lw=0)
        words = f"κ₃ = {k3:.3g}\nκ₄ = {k4:.3g}".replace("-", "\N{MINUS SIGN}")
        ax.text(0.55, 0.95, words, transform=ax.transAxes, va="top")
        ax.set(title=name, xlabel="standard units", ylim=(0, 1.5))
    axes[0].set_ylabel("density")
    return fig


def staircase(moments: Mapping[int, sp.Expr]) -> Figure:
    """Which powers of 1/n appear in each moment of the mean's error, and with what coefficient."""
    fig, ax = figure(size=(9, 3.6))
    last = max(moments) - 1
    for r, moment in moments.items():
        for j in range(1, last + 1):
            if (term := moment.coeff(symbolic.n, -j).subs(symbolic.sigma, 1)) != 0:
                colour = COLORS["data"] if j <= 2 else "#E4E4E4"
                ax.fill_between([j - 0.48, j + 0.48], r - 0.44, r + 0.44, color=colour, lw=0)
                ax.text(j, r, f"${sp.latex(term)}$", ha="center", va="center", size=13)
    ax.set_xticks(range(1, last + 1), ["$1/n$"] + [f"$1/n^{j}$" for j in range(2, last + 1)])
    ax.set_yticks(list(moments), [rf"$E(D^{r})\,/\,\sigma^{r}$" for r in moments])
    ax.set(xlim=(0.5, last + 0.5), ylim=(max(moments) + 0.5, min(moments) - 0.5))
    ax.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=13)
    ax.spines[:].set_visible(False)
    return fig


def remainders() -> Figure:
    """What one, two and three terms miss of the exact bias, for the rate and for the sine."""
    fig, axes = figure(1, 2, sharey=True)
    n = SIZES.astype(float)
    cases = {
        "The rate, 1 / mean": ("1/mean(x)", 1 / (2 * (n - 1))),
        "The sine of the mean": (SINE, [sine_biases("exponential", int(m))[0] for m in SIZES]),
    }
    for ax, (title, (formula, exact)) in zip(axes, cases.items(), strict=True):
        series = symbolic.bias_expansion(formula, order=3, cumulants="exponential")
        for k, colour, marker in zip((1, 2, 3), ("accent", "bca", "truth"), "o^s", strict=True):
            missed = np.abs(exact - series.truncated(k).function()(n))
            label = f"{k} term{'s' * (k > 1)}"
            ax.plot(n, missed, marker=marker, ms=3.5, lw=1.2, color=COLORS[colour], label=label)
        _log_axes(ax)
        ax.set_title(title)
    axes[0].set_ylabel("size of (exact bias \N{MINUS SIGN} series)")
    axes[0].legend(loc="lower left")
    return fig


def crossing(left: Sequence[sp.Expr]) -> Figure:
    """The exact biases `left` after one and two corrections, beside their leading terms."""
    fig, ax = figure()
    n, whole = np.linspace(4, 16, 200), np.arange(4, 17)
    for k, bias in enumerate(left, 1):
        look, exact = style(METHODS[k]), sp.lambdify(symbolic.n, bias)
        ax.plot(whole, exact(whole.astype(float)), **look | {"label": f"{METHODS[k]}, exact"})
        leading = float(bias.coeff(symbolic.n, -k - 1)) / n ** (k + 1)
        ax.plot(n, leading, ":", color=look["color"], label=f"{METHODS[k]}, leading term")
    ax.axhline(0, color=COLORS["guide"], lw=1, zorder=0)
    ax.set(xlabel="sample size n", ylabel="bias left in the cubed mean", ylim=(-0.9, 0.05))
    ax.legend(loc="lower right")
    return fig


def orders() -> Figure:
    """The exact biases of the sine after 0, 1 and 2 corrections, and the derived leading terms."""
    fig, axes = figure(1, 2, sharey=True)
    for ax, population in zip(axes, ("exponential", "lognormal"), strict=True):
        exact = np.abs([sine_biases(population, int(n)) for n in SIZES]).T
        for k, method in enumerate(METHODS):
            series = symbolic.bias_expansion(SINE, corrections=k, order=k + 1, cumulants=population)
            ax.plot(SIZES, exact[k], ls="", ms=4.5, **style(method))
            ax.plot(SIZES, np.abs(series.function()(SIZES)), color=COLORS[method], lw=1)
        _log_axes(ax)
        ax.set(title=f"Sine, {population} population", ylim=(1e-8, 3))
    axes[0].set_ylabel("size of bias")
    axes[0].legend(loc="lower left", title="points exact, lines derived", alignment="left")
    return fig


def more_terms(n: int) -> Figure:
    """How far the series for the sine's bias is from the truth, by the number of terms kept."""
    terms = np.arange(1, MOST_TERMS + 1)
    fig, ax = figure()
    ax.axhspan(0, 10, color=COLORS["guide"], alpha=0.35, lw=0)
    ax.text(0.7, 9.3, "worse than ignoring the bias", va="top")
    for population, colour, marker in ("lognormal", "accent", "^"), ("exponential", "truth", "o"):
        sums = np.cumsum(_sine_coefficients(population) / float(n) ** terms)
        error = np.log10(np.abs(sums / sine_biases(population, n)[0] - 1))
        ax.plot(terms, error, marker=marker, color=COLORS[colour], label=population)
    ax.set_yticks(range(-8, 9, 4), [f"1e{k}" if k else "1" for k in range(-8, 9, 4)])
    ax.set(xlim=(0.5, MOST_TERMS + 0.5), ylim=(-11, 10), title=f"The sine's bias at n = {n}")
    ax.set(xlabel="terms of the series kept", ylabel="error / exact bias")
    ax.legend(loc="lower left")
    return fig


def typed(formula: str, corrections: int, population: str | None) -> Figure:
    """The bias of the reader's formula, typeset: two terms, or one after a correction."""
    order = max(corrections + 1, 2)
    series = symbolic.bias_expansion(
        formula, corrections=corrections, order=order, cumulants=population
    )
    # Matplotlib sets one line at a time, and knows neither alignment nor sized brackets.
    text = series.latex(width=48, most=7).replace(r"\frac", r"\dfrac")
    lines = re.sub(r"\\(begin|end)\{aligned\}|\\bigg[lr]|(?<!\\)&", "", text).split(r" \\ ")
    fig, ax = figure(size=(9, 0.6 + 0.75 * max(len(lines), 2)))
    fig.set_layout_engine("none")
    ax.remove()
    title = f"The bias of {formula}, {population or 'any'} population"
    fig.text(0.01, 1 - 0.25 / fig.get_figheight(), title, size=12, va="center", parse_math=False)
    for i, line in enumerate(lines):
        y = 1 - (0.9 + 0.75 * i) / fig.get_figheight()
        if r"\mathrm" in line:
            _check_names(line)
        fig.text(0.08 if i else 0.01, y, f"${line}$", size=15, va="center")
    return fig


def _check_names(line: str) -> None:
    """Names arrive escaped, but Matplotlib knows fewer escapes than LaTeX does."""
    try:
        MathTextParser("path").parse(f"${line}$")
    except ValueError:
        raise ValueError("a column's name cannot be typeset here; use letters and digits") from None
