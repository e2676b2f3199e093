import numpy as np
import pytest

import bootlib as bl
from bootlib.course.checks import nb06 as checks

U, X = bl.datasets.city().to_numpy(float).T
SIGMA = np.std(X / X.mean() - U / U.mean())


def ratio(x, x_star, alpha):
    return x.mean() ** 2 / np.quantile(x_star.mean(1), [(1 + alpha) / 2, (1 - alpha) / 2])


def efron(x, x_star, alpha):
    return np.quantile(x_star.mean(1), [(1 - alpha) / 2, (1 + alpha) / 2])


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.by_hand, (9.48, 10.96)),
        (checks.log_ratio, (SIGMA,)),
        (checks.same_either_way, (["bca", "percentile"],)),
        (checks.ratio_interval, (ratio,)),
    ],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(*answer).correct
    assert check(*[...] * len(answer)).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.by_hand, (9.04, 10.52), "added"),
        (checks.by_hand, (10.96, 9.48), "above your upper"),
        (checks.by_hand, (7.4, 14.8), "root of n"),
        (checks.by_hand, (9.74, 10.48), "studentized"),
        (checks.by_hand, (9, 11), "Each limit"),
        (checks.log_ratio, (SIGMA**2,), "square root"),
        (checks.log_ratio, (SIGMA / 10**0.5,), "standard error"),
        (checks.log_ratio, (SIGMA * (10 / 9) ** 0.5,), "divisor"),
        (checks.log_ratio, (SIGMA * X.mean() / U.mean(),), "ratio itself"),
        (checks.log_ratio, (np.hypot(X.std() / X.mean(), U.std() / U.mean()),), "covariance"),
        (checks.log_ratio, (np.std(X / X.mean() + U / U.mean()),), "opposite signs"),
        (checks.same_either_way, ("percentile",), "more to find"),
        (checks.same_either_way, (["percentile", "studentized"],), "'studentized'"),
        (checks.same_either_way, (["Efron"],), "library's names"),
        (checks.ratio_interval, (efron,), "Efron's"),
        (checks.ratio_interval, (lambda *a: ratio(*a)[::-1],), "swapped"),
        (checks.ratio_interval, (lambda x, x_star, _: ratio(x, x_star, 0.9),), "alpha = 0.6"),
        (checks.ratio_interval, (lambda *a: 1.0,), "two numbers"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(*answer)
    assert verdict.correct is False
    assert advice in verdict.message
