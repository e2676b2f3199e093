"""The library's reference, as Markdown for Sphinx, made from its signatures and docstrings."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType
from typing import Any

import bootlib

SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
ENTRY = re.compile(r"^(\w+(?:, \w+)*)(?: : |\n {4})", re.MULTILINE)
EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


def pages() -> dict[str, str]:
    """A page for the package, and for each module in it that declares public names of its own."""
    inner = [info.name for info in pkgutil.iter_modules(bootlib.__path__) if info.name[0] != "_"]
    seen: list[Any] = []
    made = {}
    for name in ["bootlib", *(f"bootlib.{name}" for name in inner)]:
        module = importlib.import_module(name)
        parts = []
        for member in getattr(module, "__all__", ()):
            thing = getattr(module, member)
            if not isinstance(thing, ModuleType) and not any(thing is other for other in seen):
                seen.append(thing)
                parts.append(describe(member, thing))
        if parts:
            heading = [f"# {name}", f"```{{py:module}} {name}\n```", prose(module.__doc__)]
            made[name] = "\n\n".join(heading + parts) + "\n"
    return made


def describe(name: str, thing: Any) -> str:
    """The entry for a function, class or constant."""
    if inspect.isclass(thing):
        # Nobody constructs a result or a warning by hand.
        built = not (dataclasses.is_dataclass(thing) or issubclass(thing, BaseException))
        body = "\n\n".join([prose(inspect.getdoc(thing)), *members(thing)])
        return directive("class", name + (signature(thing) if built else ""), body, fence=5)
    if inspect.isroutine(inspect.unwrap(thing)):
        return directive("function", name + signature(thing), prose(inspect.getdoc(thing)))
    return directive("data", name, f"```python\n{thing!r}\n```")


def members(cls: type) -> Iterator[str]:
    """A class's fields, properties and methods."""
    if dataclasses.is_dataclass(cls):
        names = [f"`{field.name}`" for field in dataclasses.fields(cls) if field.name[0] != "_"]
        yield f"Fields: {', '.join(names)}."
    for name, member in inspect.getmembers(cls):
        if name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield directive("property", name, prose(member.__doc__))
        elif inspect.isfunction(member) and member.__module__.startswith("bootlib"):
            yield directive("method", name + signature(member), prose(inspect.getdoc(member)))


def signature(function: Any) -> str:
    """The parameters and their defaults. The docstrings say more than the annotations do."""
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def directive(kind: str, head: str, body: str, fence: int = 4) -> str:
    """A Sphinx directive. One that holds others needs a longer fence."""
    return f"{'`' * fence}{{py:{kind}}} {head}\n\n{body}\n{'`' * fence}"


def prose(docstring: str | None) -> str:
    """A docstring as Markdown: `name : meaning` lines become a list, and doctests become code."""
    text = inspect.cleandoc(docstring or "")
    parts = re.split(f"({EXAMPLE.pattern})", text, flags=re.MULTILINE)
    for index, part in enumerate(parts):
        if index % 2:
            parts[index] = f"\n```pycon\n{part}\n```"
        else:
            # Outside backticks, the star of R*_b is not emphasis, nor is < a tag.
            part = re.sub(r"(`[^`]*`)|([*<$\[])", lambda m: m[1] or "\\" + m[2], part)
            parts[index] = ENTRY.sub(r"- `\1`: ", SECTION.sub(r"**\1**\n\n", part))
    return "".join(parts)
