"""Checks for the exercises: one module for each notebook, one function for each exercise."""

import functools
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


class Wrong(Exception):
    """Raised by a check, with advice for the learner."""


class Blank(Exception):
    """The exercise has not been tried."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """A check's answer. `correct` is None for an exercise left blank."""

    correct: bool | None
    message: str

    def __repr__(self) -> str:
        return {True: "✓ Correct. ", False: "✗ Not yet. ", None: ""}[self.correct] + self.message


def check(judge: Callable[..., str]) -> Callable[..., Verdict]:
    """Make a check from `judge`, which returns a closing remark or raises `Wrong`.

    A check never raises, so Run All passes whatever a learner has written. An answer of `...` or
    None, or a function that returns one, counts as blank.
    """

    @functools.wraps(judge)
    def checked(*answers: Any, **named: Any) -> Verdict:
        try:
            remark = judge(*map(_watched, answers), **{k: _watched(v) for k, v in named.items()})
        except Blank:
            return Verdict(None, "Not tried yet: replace each ... with your answer, and run again.")
        except Wrong as advice:
            return Verdict(False, str(advice))
        except Exception as error:
            return Verdict(False, f"Trying your answer raised {type(error).__name__}: {error}")
        return Verdict(True, remark)

    return checked


def number(answer: Any, what: str = "The answer") -> float:
    """`answer` as a float, or advice if it is not one number."""
    if getattr(answer, "shape", None) == () and hasattr(answer, "item"):
        answer = answer.item()
    if not (isinstance(answer, numbers.Real) or getattr(answer, "is_number", False)):
        raise Wrong(f"{what} should be a single number, not {type(answer).__name__}.")
    if math.isnan(answer):
        raise Wrong(f"{what} is NaN: look for 0/0, or a mean of nothing.")
    return float(answer)


def _watched(answer: Any) -> Any:
    if answer is ... or answer is None:
        raise Blank
    if isinstance(answer, dict | list | tuple):
        for part in answer.values() if isinstance(answer, dict) else answer:
            _watched(part)
    # SymPy's symbols can be called too, but are answers in themselves.
    if callable(answer) and not hasattr(answer, "free_symbols"):
        return lambda *args, **kwargs: _watched(answer(*args, **kwargs))
    return answer
