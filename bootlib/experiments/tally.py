"""Average over trials, with a standard error that allows for the plan that each block shares."""

import numpy as np

from bootlib.data import Array


def summarise(values: Array) -> Array:
    """A block's count, mean and sum of squares, over the finite values along the last axis."""
    finite = np.isfinite(values)
    count = finite.sum(-1)
    with np.errstate(all="ignore"):
        mean = values.sum(-1, where=finite) / np.maximum(count, 1)
        squares = ((values - mean[..., None]) ** 2).sum(-1, where=finite)
    return np.array([count, mean, squares])


class Tally:
    """Running sums over blocks, in memory that does not grow with their number."""

    def __init__(self, first: Array) -> None:
        self._origin = first[1]  # measuring from near the mean keeps the squares from cancelling
        self._sums = np.zeros((7, *first.shape[1:]))
        self.add(first)

    def add(self, summary: Array) -> None:
        k, mean, squares = summary
        d = mean - self._origin
        with np.errstate(all="ignore"):
            self._sums += [k, k > 0, k * d, squares + k * d * d, k * k, k * k * d, (k * d) ** 2]

    @property
    def count(self) -> Array:
        return self._sums[0]

    @property
    def mean(self) -> Array:
        with np.errstate(all="ignore"):
            return self._origin + self._sums[2] / self.count

    @property
    def standard_error(self) -> Array:
        """From the spread of the blocks, which are independent, but never below that of the trials.

        Given their plan, a block's trials are independent and alike. So they cannot be negatively
        correlated, and treating them as independent gives a precisely known lower bound.
        """
        N, blocks, total, squares, kk, kkd, kkdd = self._sums
        with np.errstate(all="ignore"):
            d = total / N
            independent = (squares - N * d * d) / (N * (N - 1))
            between = (kkdd - 2 * d * kkd + d * d * kk) / N**2 * blocks / (blocks - 1)
            variance = np.maximum(independent, np.where(blocks > 1, between, 0))
            return np.where(N > 1, np.sqrt(np.maximum(variance, 0)), np.nan)
