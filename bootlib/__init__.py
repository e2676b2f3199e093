"""The single and double bootstrap, after Chang and Hall (2015), Biometrika 102, 203-214."""

from bootlib import datasets
from bootlib.bias import bias_correct
from bootlib.intervals import confidence_interval
from bootlib.resampling import Resamples, resample
from bootlib.results import BiasCorrection, BootstrapWarning, HypothesisTest, Interval
from bootlib.significance import hypothesis_test
from bootlib.statistic import Statistic

__all__ = [
    "BiasCorrection",
    "BootstrapWarning",
    "HypothesisTest",
    "Interval",
    "Resamples",
    "Statistic",
    "bias_correct",
    "confidence_interval",
    "datasets",
    "hypothesis_test",
    "resample",
]
