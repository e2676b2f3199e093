import numpy as np
import pytest

from bootlib import study
from bootlib.course.checks import nb05 as checks
from bootlib.course.figures import nb05 as figures


def errors(slope):
    return lambda x: x.mean(1) ** 3 - 8 - slope(x.mean(1)) * (x.mean(1) - 2)


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.trials_needed, 12**2 * 4 / 80 / 0.003025**2),  # by the delta method
        (checks.quiet_errors, errors(lambda m: 12)),
        (checks.quiet_errors, lambda x: 6 * (x.mean(1) - 2) ** 2 + (x.mean(1) - 2) ** 3),
        (checks.square_matrix, lambda n: np.array([[n - 1, 1], [0, n]]) / n),
        (checks.break_even, 5),
    ],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(answer).correct
    assert check(...).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.trials_needed, 65_000, "square the factor"),
        (checks.trials_needed, 250_000, "n = 20"),
        (checks.trials_needed, 1200, "1% of the bias"),
        (checks.trials_needed, 10**7, "scale 5,000"),
        (checks.quiet_errors, np.mean, "shape"),
        (checks.quiet_errors, errors(lambda m: 0), "plain error"),
        (checks.quiet_errors, errors(lambda m: 3 * m**2), "slope at μ"),
        (checks.quiet_errors, lambda x: np.zeros(len(x)), "no longer average"),
        (checks.quiet_errors, errors(lambda m: 6), "noise remains"),
        (checks.square_matrix, lambda n: [1, n], "2 × 2"),
        (checks.square_matrix, lambda n: [[1 - 1 / n, 0], [1 / n, 1]], "Transpose"),
        (checks.square_matrix, lambda n: [[1 - 1 / n, 1 / n], [0, 1 / n]], "second row"),
        (checks.square_matrix, lambda n: [[1, 1 / n], [0, 1]], "first row"),
        (checks.break_even, 4, "the next"),
        (checks.break_even, 2, "not with none"),
        (checks.break_even, 20, "working down"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(answer)
    assert verdict.correct is False
    assert advice in verdict.message


def test_the_side_by_side_table_keeps_its_sources_apart():
    printed = study.load("paper-bias")
    ours = printed.assign(bias=2 * printed.bias, standard_error=0.05, exact=3 * printed.bias)
    table = figures.side_by_side(printed, ours, "exponential")
    assert table.shape == (24, 7) and table.notna().all(axis=None)
    lines = table.loc["mean(x)**3"].sort_index(level=0, sort_remaining=False)
    assert lines.loc[(20, "printed"), ["true", "C = ⌊10√B⌋"]].tolist() == ["115.2", "125.5"]
    assert lines.loc[20, "single"].tolist() == ["129.8", "259.5 ± 5.0", "389.3"]
