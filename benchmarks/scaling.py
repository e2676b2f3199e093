"""How CPU time and peak memory grow with ten times the usual n, and ten times the usual B.

python benchmarks/scaling.py
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import bootlib as bl

N, B = 200, 9999
JOBS: dict[str, Callable[..., object]] = {
    "double correction": partial(bl.bias_correct, control_variate=True),
    "jackknife": partial(bl.bias_correct, method="jackknife"),
    "percentile-t": bl.confidence_interval,
    "BCa": partial(bl.confidence_interval, method="bca"),
    "warp speed": partial(bl.confidence_interval, calibration="warp-speed"),
    "fast double test": partial(bl.hypothesis_test, null=0.7, calibration="warp-speed"),
}


def measure(job: Callable[..., object], n: int, B: int) -> tuple[float, float]:
    x, noise = np.random.default_rng(0).exponential(size=(2, n))
    call = partial(job, {"x": x, "y": x + noise}, "corr(x, y)", B=B, rng=0)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    start = time.process_time()
    call()
    return time.process_time() - start, peak / 1e6


def main() -> None:
    print(f"A correlation, from n={N}, B={B:,}: time ratio, and peak MB")
    for name, job in JOBS.items():
        measure(job, N, 99)  # compiles the formula
        (t, m), (tn, mn), (tB, mB) = (measure(job, *s) for s in [(N, B), (10 * N, B), (N, 10 * B)])
        print(f"{name:<20}{m:5.1f} | 10n {tn / t:5.1f} {mn:5.1f} | 10B {tB / t:5.1f} {mB:5.1f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
