"""The coverage experiment against NumPy loops, BLAS's peak, and itself on two cores.

python benchmarks/experiment_speed.py

Run it on a quiet machine: the last ratio is by the clock. The rest use CPU time.
"""

import math
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import bootlib as bl
from bootlib.data import Array

n, B = 40, 700  # the largest setting of the paper's Figure 3
C = math.isqrt(100 * B)
TRIALS, LOOP_TRIALS, ROUNDS = 5000, 20, 3


def plain(x_star: Array, rows: Any) -> tuple[Array, Array]:
    x_2star = x_star[rows]
    return x_2star.mean(1), x_2star.std(1)


def tuned(x_star: Array, rows: Any) -> tuple[Array, Array]:
    x_2star = x_star.take(rows)
    theta = np.einsum("ij->i", x_2star) / n
    return theta, np.sqrt(np.einsum("ij,ij->i", x_2star, x_2star) / n - theta * theta)


def loop(trials: int, mean_and_sd: Callable[[Array, Any], tuple[Array, Array]]) -> Array:
    """One trial at a time, with each inner level vectorised: the two calibrated upper quantiles."""
    rng = np.random.default_rng(0)
    covered, u, R = np.zeros(2), np.empty((2, B)), np.empty((2, B))
    for _ in range(trials):
        x = rng.exponential(2, n)
        x_star = x[rng.integers(n, size=(B, n))]
        theta_star = x_star.mean(1)
        R[0] = theta_star - x.mean()
        R[1] = R[0] / x_star.std(1)
        for b in range(B):
            theta, sigma = mean_and_sd(x_star[b], rng.integers(n, size=(C, n)))
            d = theta - theta_star[b]
            u[:, b] = np.count_nonzero(d <= R[0, b]), np.count_nonzero(d / sigma <= R[1, b])
        for i, scale in enumerate([1, x.std()]):
            beta = np.quantile(u[i] / C, 0.9, method="weibull")
            covered[i] += x.mean() - scale * np.quantile(R[i], beta, method="weibull") <= 2
    return covered / trials


def experiment(workers: int, trials: int = TRIALS) -> Any:
    return bl.coverage_experiment(
        "exponential", "mean(x)", n=n, B=B, trials=trials, rng=0, workers=workers
    )


def seconds(job: Callable[[], Any]) -> tuple[float, float]:
    """CPU time, and time by the clock."""
    cpu, clock = time.process_time(), time.perf_counter()
    job()
    return time.process_time() - cpu, time.perf_counter() - clock


def megabytes(trials: int) -> float:
    tracemalloc.start()
    bl.bias_experiment("exponential", "mean(x)**3", n=20, B=400, C=1, trials=trials, workers=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    experiment(1, 2)  # compiles the formula
    a = np.random.default_rng(0).random((1500, 1500))
    with threadpool_limits(1):
        peak = 2 * len(a) ** 3 / min(seconds(lambda: a @ a)[0] for _ in range(3))
    values = n * B * C
    # Taking turns, and each job's least time, keeps the machine's noise out of the ratios.
    jobs = [partial(loop, LOOP_TRIALS, inner) for inner in (plain, tuned)]
    jobs += [partial(experiment, workers) for workers in (1, 2)]
    least = np.min([[seconds(job) for job in jobs] for _ in range(ROUNDS)], axis=0)
    (cpu, one_core), (_, two_cores) = least[2:]
    fast = cpu / TRIALS / values
    flops = 4 / fast  # a multiplication and an addition, for x and for its square

    print(f"n={n}, B={B}, C={C}; nanoseconds of CPU for each resampled value:")
    print(f"  coverage_experiment {fast * 1e9:.3f}")
    for name, slow in zip(("plain", "tuned"), least[:2, 0] / LOOP_TRIALS / values, strict=True):
        print(f"  {name} loop {slow * 1e9:.2f}: {slow / fast:.1f} times as long")
    print(f"{flops / 1e9:.1f} GFLOP/s: {flops / peak:.0%} of one core's peak of {peak / 1e9:.0f}")
    print(f"one core {one_core:.1f} s, two {two_cores:.1f} s: {one_core / two_cores:.2f} times")
    megabytes(2)
    print(
        f"peak memory: {megabytes(5000):.1f} MB at 5,000 trials, {megabytes(50_000):.1f} at 50,000"
    )


if __name__ == "__main__":
    main()
