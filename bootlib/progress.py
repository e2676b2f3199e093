"""A progress bar that appears only when a job turns out to be slow."""

import os
import time
from collections.abc import Iterator
from typing import Protocol, TypeVar

T = TypeVar("T", covariant=True)

DELAY = 2.0  # seconds


class Steps(Protocol[T]):
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[T]: ...


def progress(steps: Steps[T], description: str = "resampling") -> Iterator[T]:
    """Yield `steps`, with a bar once they have taken `DELAY`. Set TQDM_DISABLE=1 for none."""
    if os.environ.get("TQDM_DISABLE"):  # tqdm's notebook bar ignores its own setting
        yield from steps
        return
    remaining, start = iter(steps), time.monotonic()
    for done, step in enumerate(remaining, 1):
        yield step
        if done < len(steps) and time.monotonic() - start > DELAY:
            # Imported late: in a notebook this loads ipywidgets, and quick jobs never need it.
            from tqdm.auto import tqdm

            yield from tqdm(remaining, description, total=len(steps), initial=done, leave=False)
