"""Widgets and exercise checks."""

import pytest

from bootlib import course
from bootlib.course.checks import Wrong, check, number
from bootlib.course.widgets import Explorer


def draw(n, kind="line"):
    if n == 3:
        raise ValueError("<n> cannot be 3")
    fig, ax = course.figure(size=(2, 2))
    ax.plot([0, n], label=kind)
    return fig


def test_a_widget_redraws_shows_an_error_as_text_and_recovers():
    explorer = Explorer(draw, {"n": course.slider("n", [1, 2, 3])})
    first = explorer.image.value
    explorer.controls["n"].value = 2
    assert explorer.image.value != first
    explorer.controls["n"].value = 3
    assert "&lt;n&gt; cannot be 3" in explorer.message.value
    explorer.controls["n"].value = 1
    assert (explorer.image.value, explorer.message.value) == (first, "")


def test_a_broken_first_frame_raises():
    with pytest.raises(ValueError, match="cannot be 3"):
        Explorer(draw, {"n": course.slider("n", [3])})


def test_extremes():
    controls = {
        "n": course.slider("n", [1, 2, 4]),
        "kind": course.choice("", [("A", "a"), ("B", "b")]),
    }
    settings = [tuple(values.values()) for values in Explorer(draw, controls).extremes()]
    assert settings == [(1, "a"), (1, "b"), (4, "a"), (4, "b")]


@check
def doubles(function):
    if number(function(2)) != 4:
        raise Wrong("Try multiplying.")
    return "Well done."


@pytest.mark.parametrize(
    ("answer", "correct", "words"),
    [
        (lambda v: 2 * v, True, "Well done"),
        (lambda v: v, False, "Try multiplying"),
        (lambda v: [v], False, "single number"),
        (lambda v: v / 0, False, "ZeroDivisionError"),
        (lambda v: ..., None, "Not tried"),
        (..., None, "Not tried"),
    ],
)
def test_verdicts(answer, correct, words):
    verdict = doubles(answer)
    assert verdict.correct is correct
    assert words in repr(verdict)
