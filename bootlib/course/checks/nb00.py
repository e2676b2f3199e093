"""Checks for notebook 00, Start here."""

import math
from typing import Any

import numpy as np
from scipy import stats

import bootlib as bl
from bootlib.course.checks import Wrong, check, number


@check
def resamples(conventional: Any, warp_speed: Any) -> str:
    """Exercise 1: the cost of each double bootstrap at B = 400."""
    B = 400
    C = math.isqrt(100 * B)
    conventional, warp_speed = number(conventional), number(warp_speed)
    if conventional == B * C or warp_speed == B:
        raise Wrong("Those are the inner resamples. The outer ones have to be drawn too.")
    if conventional == B + C or warp_speed == B + 1:
        raise Wrong("Every outer resample gets inner resamples of its own, so C multiplies B.")
    if conventional != B * (1 + C):
        raise Wrong("For the conventional count, first work out C: ten times the square root of B.")
    if warp_speed != 2 * B:
        raise Wrong("The conventional count is right. Warp speed is the same sum with C = 1.")
    return "Warp speed does about a hundredth of the work."


@check
def growth(interval: Any) -> str:
    """Exercise 2: a 90% interval for the factor by which the mean CD4 count grew."""
    if not isinstance(interval, bl.Interval):
        raise Wrong("Pass the whole result of bl.confidence_interval.")
    cd4 = bl.datasets.cd4()
    ratio = cd4.oneyear.mean() / cd4.baseline.mean()
    if math.isclose(interval.estimate, 1 / ratio):
        raise Wrong("That factor is upside down: the later count goes on top.")
    if math.isclose(interval.estimate, (cd4.oneyear / cd4.baseline).mean()):
        raise Wrong("That is the mean of the patients' own factors. We want a ratio of two means.")
    if not math.isclose(interval.estimate, ratio):
        raise Wrong("The estimate should be one column's mean divided by the other's.")
    if interval.confidence_level != 0.9:
        raise Wrong("The formula is right. Now ask for confidence_level=0.9.")
    return "The whole interval lies above 1."


@check
def survivors(share: Any) -> str:
    """Exercise 3: the share of 12 values that reach a second-level resample."""
    n, share = 12, number(share)
    copies = np.arange(n + 1)
    exact = 1 - stats.binom.pmf(copies, n, 1 / n) @ (1 - copies / n) ** n
    once = 1 - (1 - 1 / n) ** n
    if share > 1:
        raise Wrong("Give a share between 0 and 1: divide the number of different values by 12.")
    if abs(share - once) < 0.02:
        raise Wrong("That is the share after one resampling. Draw the second from the first.")
    if abs(share - once**2) < 0.02:
        raise Wrong("Squaring the first share forgets that a repeated value has several chances.")
    if abs(share - exact) > 0.02:
        raise Wrong("Not within 0.02 of the exact value. Average over at least 1,000 repetitions.")
    return f"The exact value is {exact:.3f}."
