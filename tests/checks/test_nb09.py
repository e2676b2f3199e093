import numpy as np
import pytest

import bootlib as bl
from bootlib.course.checks import nb09 as checks


def aircraft_by_a_plain_loop():
    rng, hours = np.random.default_rng(1), bl.datasets.aircondit()["hours"].to_numpy(float)
    hits = []
    for x in rng.choice(hours, (3000, 12)):
        star = rng.choice(x, (199, 12))
        step, error = star.mean(1) - x.mean(), x.mean() - hours.mean()
        with np.errstate(divide="ignore"):
            pairs = (step, error), (step / star.std(1), error / x.std())
        hits.append([10 <= np.sum(roots < root) < 190 for roots, root in pairs])
    return tuple(np.mean(hits, axis=0))


BASIC, STUDENTIZED = aircraft_by_a_plain_loop()


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.both_limits, (0.8, 0.75)),
        (checks.paired_error, (np.sqrt(35 + 75) / 5000,)),
        (checks.aircraft, (BASIC, STUDENTIZED)),
    ],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(*answer).correct
    assert check(*[...] * len(answer)).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.both_limits, (80, 75), "between 0 and 1"),
        (checks.both_limits, (0.81, 0.7626), "not independent"),
        (checks.both_limits, (0.9, 0.75), "a tenth"),
        (checks.both_limits, (0.8, 0.875), "average"),
        (checks.both_limits, (0.8, 0.82), "add up"),
        (checks.paired_error, (0.0062,), "same ones"),
        (checks.paired_error, (0.0044,), "one coverage"),
        (checks.paired_error, (0.008,), "difference itself"),
        (checks.paired_error, (np.sqrt(110),), "scale"),
        (checks.paired_error, (0.0,), "+1, -1 or 0"),
        (checks.aircraft, (75, 90), "between 0 and 1"),
        (checks.aircraft, (STUDENTIZED, BASIC), "wrong way round"),
        (checks.aircraft, (0.9, STUDENTIZED), "basic coverage"),
        (checks.aircraft, (BASIC, 0.99), "percentile-t coverage"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(*answer)
    assert verdict.correct is False
    assert advice in verdict.message
