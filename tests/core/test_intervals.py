"""Intervals against R, SciPy, and slow transcriptions of their definitions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bootlib as bl

R_BOOT = pd.read_csv(Path(__file__).parents[1] / "reference" / "r-boot-intervals.csv")
N = 25
X = np.random.default_rng(0).gamma(4, size=N)


def weibull(values, p):
    return np.quantile(values, p, method="weibull")


@pytest.mark.parametrize("row", list(R_BOOT.itertuples()), ids=lambda r: f"{r.data}-{r.method}")
def test_agrees_with_r(row):
    data = getattr(bl.datasets, row.data)()
    options = {"method": row.method, "confidence_level": 0.9}
    ours = bl.confidence_interval(data, row.statistic, B=199_999, rng=1, **options)
    assert ours.estimate == pytest.approx(row.estimate)
    assert abs(ours.low - row.low) < 4 * np.hypot(ours.low_error, row.low_mc_error)
    assert abs(ours.high - row.high) < 4 * np.hypot(ours.high_error, row.high_mc_error)
    assert 0.4 < ours.high_error / row.high_mc_error < 2.5


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize("method", ["basic", "percentile", "bca"])
def test_plain_function_of_two_groups_agrees_with_scipy(method, alternative):
    def ratio(a, b, axis=-1):
        return a.std(axis) / b.mean(axis)

    groups, shared = [X[:15], X[15:]], {"method": method, "alternative": alternative}
    ours = bl.confidence_interval(groups, ratio, B=19_999, rng=2, **shared)
    theirs = stats.bootstrap(groups, ratio, n_resamples=19_999, random_state=3, **shared)
    low, high = theirs.confidence_interval
    assert ours.low == pytest.approx(low, abs=4 * np.sqrt(2) * ours.low_error)
    assert ours.high == pytest.approx(high, abs=4 * np.sqrt(2) * ours.high_error)


def test_normal_is_the_textbook_interval():
    textbook = stats.norm.interval(0.95, X.mean(), X.std() / np.sqrt(N))
    exact = bl.confidence_interval(X, "mean(x)", method="normal", rng=0)
    assert (exact.low, exact.high) == pytest.approx(textbook)
    plain = bl.confidence_interval(X, np.mean, method="normal", rng=0)
    assert 0 < abs(plain.high - textbook[1]) < 4 * plain.high_error


def draws(B, C, seed):
    rng = np.random.default_rng(seed)
    outer = [X[rows] for rows in rng.integers(N, size=(B, N))]
    return outer, [x_star[rng.integers(N, size=(C, N))] for x_star in outer]


def sigma(sample, method):
    """Section 3.1, for the cube of a mean."""
    return 3 * sample.mean() ** 2 * sample.std() if method == "studentized" else 1.0


def root(sample, parent, method):
    return np.sqrt(N) * (sample.mean() ** 3 - parent.mean() ** 3) / sigma(sample, method)


def solve(F, level, low, high):
    """The least argument at which the increasing function F reaches `level`."""
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (low, middle) if F(middle) >= level else (middle, high)
    return high


@pytest.mark.parametrize("alpha", [0.8, 0.9])
@pytest.mark.parametrize("method", ["basic", "studentized"])
def test_warp_speed_is_equations_8_to_11(method, alpha):
    B, theta_hat = 2000, X.mean() ** 3
    outer, inner = draws(B, 1, seed=4)
    R_star = np.array([root(x, X, method) for x in outer])  # (6)
    R_2star = np.array([root(xx[0], x, method) for x, xx in zip(outer, inner, strict=True)])  # (7)
    theta_star = np.array([x.mean() ** 3 for x in outer])
    sigma_star = np.array([sigma(x, method) for x in outer])

    def p_hat(beta):
        x_star = solve(lambda x: np.mean(R_2star <= x), beta, -1e4, 1e4)  # (8), on the right
        return np.mean(theta_hat > theta_star - sigma_star * x_star / np.sqrt(N))  # (9) and (11)

    def lower_limit(beta):
        x_hat = solve(lambda x: np.mean(R_star <= x), beta, -1e4, 1e4)  # (8), on the left
        return theta_hat - sigma(X, method) * x_hat / np.sqrt(N)  # (10)

    options = {"method": method, "confidence_level": alpha, "alternative": "greater"}
    ours = bl.confidence_interval(X, "mean(x)**3", calibration="warp-speed", B=B, rng=4, **options)
    # The equations are steps, and we interpolate: each solve may differ by one replicate.
    least, most = (solve(p_hat, alpha + k / B, 0, 1) for k in (-0.5, 1.5))
    assert least - 1 / B <= ours.calibrated_level <= most + 1 / B
    assert lower_limit(most + 2 / B) <= ours.low <= lower_limit(least - 1 / B)
    assert ours.high == np.inf


@pytest.mark.filterwarnings("ignore::bootlib.BootstrapWarning")
@pytest.mark.parametrize("calibration", ["double", "warp-speed"])
@pytest.mark.parametrize("method", ["basic", "studentized", "percentile"])
def test_every_side_of_every_calibration(method, calibration):
    B, C, alpha, theta_hat = 199, 40 if calibration == "double" else 1, 0.8, X.mean() ** 3
    outer, inner = draws(B, C, seed=5)
    sign = -1 if method == "percentile" else 1
    R_star = np.array([root(x, X, method) for x in outer])
    R_2star = sign * np.array(
        [[root(xx, x, method) for xx in row] for x, row in zip(outer, inner, strict=True)]
    )
    u = np.mean((R_2star if calibration == "double" else R_2star.T) <= R_star[:, None], axis=1)
    if (method, calibration) == ("percentile", "double"):
        assert u == pytest.approx([np.mean(row.mean(1) ** 3 >= theta_hat) for row in inner])

    def limit(p):
        return theta_hat - sigma(X, method) * weibull(sign * R_star, p) / np.sqrt(N)

    beta = weibull(np.abs(2 * u - 1), alpha)
    expected = {
        ("greater", "joint"): (limit(weibull(u, alpha)), np.inf),
        ("less", "joint"): (-np.inf, limit(weibull(u, 1 - alpha))),
        ("two-sided", "joint"): (limit((1 + beta) / 2), limit((1 - beta) / 2)),
        ("two-sided", "separate"): (limit(weibull(u, 0.9)), limit(weibull(u, 0.1))),
    }
    options = {"method": method, "calibration": calibration, "B": B, "C": C, "rng": 5}
    for (alternative, tails), limits in expected.items():
        ours = bl.confidence_interval(
            X, "mean(x)**3", confidence_level=alpha, alternative=alternative, tails=tails, **options
        )
        assert (ours.low, ours.high) == pytest.approx(limits)
        assert ours.ranks == pytest.approx(u)


@pytest.mark.parametrize(
    ("method", "calibration"),
    [("studentized", "none"), ("bca", "none"), ("basic", "warp-speed"), ("studentized", "double")],
)
def test_reported_errors_match_the_spread_over_seeds(method, calibration):
    options = {"method": method, "calibration": calibration, "confidence_level": 0.8, "C": 49}
    runs = [bl.confidence_interval(X, "mean(x)", B=499, rng=seed, **options) for seed in range(100)]
    for end in "low", "high":
        spread = np.std([getattr(r, end) for r in runs], ddof=1)
        reported = np.sqrt(np.mean([getattr(r, f"{end}_error") ** 2 for r in runs]))
        # 100 seeds fix a standard deviation to 7%.
        assert reported / spread == pytest.approx(1, abs=4 * 0.07)


def test_default_C_is_the_papers():
    assert bl.confidence_interval(X, "mean(x)", calibration="double", B=700, rng=0).C == 264
