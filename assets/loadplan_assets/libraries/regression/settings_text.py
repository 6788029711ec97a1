"""Settings as compact `study.toml` text, short enough to read on a console."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w

WIDTH = 100
INDENT = "    "


def toml_key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n")


def toml_comment(text: str) -> str:
    """Wrapped, and without any character that could end the comment."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, WIDTH, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False) + "\n"


def toml_lines(settings: Mapping[str, Any]) -> str:
    """A line a setting; a long list or product is wrapped."""
    return "".join(f"{_setting(toml_key(name), value)}\n" for name, value in settings.items())


def _setting(key: str, value: Any) -> str:
    line = f"{key} = {_inline(value)}"
    if len(line) > WIDTH and isinstance(value, list):
        return "\n".join([f"{key} = [", *_wrapped(f"{_inline(item)}," for item in value), "]"])
    if (
        len(line) > WIDTH and isinstance(value, str) and not value[0].isspace()
    ):  # in TOML a backslash at a line's end joins it to the next
        rows = _wrapped(_factors(_inline(value)[1:-1]))
        return f'{key} = """\\\n' + " \\\n".join(rows) + '"""'
    return line


def _factors(product: str) -> list[str]:
    """Split before each `*` that is outside brackets."""
    factors: list[str] = []
    for piece in re.split(r" (?=\* )", product):
        if factors and factors[-1].count("(") > factors[-1].count(")"):
            factors[-1] += f" {piece}"
        else:
            factors.append(piece)
    return factors


def _wrapped(items: Iterable[str]) -> list[str]:
    rows: list[str] = []
    for item in items:
        if rows and len(rows[-1]) + len(item) < WIDTH:
            rows[-1] += f" {item}"
        else:
            rows.append(INDENT + item)
    return rows


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{toml_key(name)} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
