import numpy as np
import pytest

from bootlib.course.checks import nb11 as checks


def upper(R, R_star, pool):
    return np.mean(R_star > np.sort(pool)[np.sum(R_star <= R)])


def wrong_end(R, R_star, pool):
    return np.mean(R_star > np.sort(pool)[np.sum(R_star > R)])


def warp(samples, star, theta, slip=None):
    first, second = samples.std(1), (samples if slip == "parent" else star).std(1)
    if slip == "plain":
        first = second = 1
    pool = (star.mean(1) - (theta if slip == "centre" else samples.mean(1))) / second
    u = np.searchsorted(np.sort(pool), (samples.mean(1) - theta) / first) / len(pool)
    return np.mean(abs(2 * u - 1) <= 0.9)


@pytest.mark.parametrize(
    ("check", "answer"),
    [(checks.shrunk, 0.066), (checks.upper_tail, upper), (checks.warp_studentized, warp)],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(answer).correct
    assert check(...).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.shrunk, 0.009, "raise the p-value"),
        (checks.shrunk, 0.114, "too many"),
        (checks.shrunk, 0.0375, "not the probabilities"),
        (checks.shrunk, 0.5, "Measure"),
        (checks.upper_tail, lambda R, R_star, _: np.mean(R_star > R), "first step"),
        (checks.upper_tail, lambda *a: 1 - upper(*a), "lower tail"),
        (checks.upper_tail, wrong_end, "above q"),
        (checks.upper_tail, lambda R, _, pool: np.mean(pool > R), "observed root"),
        (checks.upper_tail, lambda *a: 0.5, "Find p"),
        (checks.warp_studentized, lambda *a: warp(*a, "plain"), "basic"),
        (checks.warp_studentized, lambda *a: warp(*a, "parent"), "its own"),
        (checks.warp_studentized, lambda *a: warp(*a, "centre"), "Centre"),
        (checks.warp_studentized, lambda *a: 0.5, "Count"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(answer)
    assert verdict.correct is False
    assert advice in verdict.message
