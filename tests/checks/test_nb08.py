import numpy as np
import pytest

import bootlib as bl
from bootlib.course.checks import nb08 as checks

HOURS = bl.datasets.aircondit()["hours"].to_numpy(float)
STAR = np.random.default_rng(1).choice(HOURS, (50_000, 12))


def ranks(x, x_star, x_2star, slip=None):
    u = []
    for outer, inner in zip(x_star, x_2star, strict=True):
        scales = {"shared": (outer.std(), outer.std()), "high": (x.std(), outer.std())}
        first, second = scales.get(slip, (outer.std(), inner.std(1)))
        centre = x.mean() if slip == "centre" else outer.mean()
        u.append(np.mean((inner.mean(1) - centre) / second <= (outer.mean() - x.mean()) / first))
    return u


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.levels, (0.77, 0.92)),
        (checks.enough_inner, (199,)),
        (checks.studentized_ranks, (ranks,)),
        (checks.hopeless, (np.mean(STAR.min(1) - STAR.mean(1) > STAR.mean(1) - HOURS.mean()),)),
    ],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(*answer).correct
    assert check(*[...] * len(answer)).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.levels, (8 / 9, 0.92), "coverage at level"),
        (checks.levels, (0.96, 0.92), "upper limit"),
        (checks.levels, (0.8, 0.92), "smallest rank"),
        (checks.levels, (0.77, 0.84), "separately"),
        (checks.levels, (0.77, 0.46), "whole width"),
        (checks.levels, (0.77, 0.96), "whole width"),
        (checks.levels, (0.77, 0.7), "first is right"),
        (checks.enough_inner, (99,), "one end"),
        (checks.enough_inner, (200,), "Off by one"),
        (checks.enough_inner, (20,), "Line up"),
        (checks.studentized_ranks, (lambda *a: ranks(*a, "shared"),), "plain root"),
        (checks.studentized_ranks, (lambda *a: ranks(*a, "centre"),), "Centre"),
        (checks.studentized_ranks, (lambda *a: ranks(*a, "high"),), "too high"),
        (checks.studentized_ranks, (lambda *a: 1 - np.array(ranks(*a)),), "at or below"),
        (checks.studentized_ranks, (lambda *a: 0.5,), "one rank for each"),
        (checks.hopeless, (0.13,), "finite C"),
        (checks.hopeless, ((9 / 12) ** 12,), "Efron's"),
        (checks.hopeless, (6,), "between 0 and 1"),
        (checks.hopeless, (0,), "highest possible"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(*answer)
    assert verdict.correct is False
    assert advice in verdict.message
