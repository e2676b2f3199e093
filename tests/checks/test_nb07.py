import pytest
import sympy as sp
from scipy import stats

from bootlib.course.checks import nb07 as checks
from bootlib.symbolic import kappa, phi, z

K3 = kappa(3)
Z95, Z975 = stats.norm.ppf([0.95, 0.975])


def size(at, polynomial):
    return (stats.norm.pdf(at) * polynomial / 0.01) ** 2


@pytest.mark.parametrize(
    ("check", "answer"),
    [
        (checks.enough_data, size(Z95, Z95**2)),
        (checks.efron_error, K3 * (z**2 + 2) / 6),
        (checks.best_power, sp.Rational(-1, 3)),
        (checks.best_power, -0.33),
        (checks.midpoint_slope, -1),
    ],
)
def test_accepts_the_answer_and_waits_for_a_blank(check, answer):
    assert check(answer).correct
    assert check(...).correct is None


@pytest.mark.parametrize(
    ("check", "answer", "advice"),
    [
        (checks.enough_data, 28, "square root"),
        (checks.enough_data, size(Z975, Z975**2), "one tail"),
        (checks.enough_data, size(Z95, (2 * Z95**2 + 1) / 3), "normal interval"),
        (checks.enough_data, (100 * Z95**2) ** 2, "density"),
        (checks.enough_data, 195, "skewness is 2"),
        (checks.efron_error, K3 * z**2 / 2, "basic"),
        (checks.efron_error, K3 * (2 * z**2 + 1) / 6, "normal"),
        (checks.efron_error, -K3 * (z**2 + 2) / 6, "upper limit"),
        (checks.efron_error, K3 * (z**2 + 2) / 6 * phi(z), "leave out"),
        (checks.efron_error, 0, "cancel"),
        (checks.efron_error, z, "critical value"),
        (checks.efron_error, "z**2", "SymPy expression"),
        (checks.best_power, 0, "logarithm"),
        (checks.best_power, 1 / 3, "cube root"),
        (checks.best_power, 0.5, "lower"),
        (checks.best_power, -0.1, "lower"),
        (checks.best_power, -1, "higher"),
        (checks.best_power, float("inf"), "widget"),
        (checks.midpoint_slope, 1, "negative"),
        (checks.midpoint_slope, -0.5, "at the jumps"),
        (checks.midpoint_slope, -1.5, "exactly one term"),
    ],
)
def test_advises_on_a_wrong_answer(check, answer, advice):
    verdict = check(answer)
    assert verdict.correct is False
    assert advice in verdict.message
