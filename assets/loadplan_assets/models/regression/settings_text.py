"""Settings as compact `study.toml` text, short enough to read on a console."""

from collections.abc import Mapping
from typing import Any

import tomli_w

WIDTH = 100
INDENT = "    "


def toml_key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n")


def toml_lines(settings: Mapping[str, Any]) -> str:
    """A line a setting; a long list is wrapped."""
    return "".join(f"{_setting(toml_key(name), value)}\n" for name, value in settings.items())


def _setting(key: str, value: Any) -> str:
    line = f"{key} = {_inline(value)}"
    if len(line) <= WIDTH or not isinstance(value, list):
        return line
    rows: list[str] = []
    for item in map(_inline, value):
        if rows and len(rows[-1]) + len(item) + 2 <= WIDTH:
            rows[-1] += f" {item},"
        else:
            rows.append(f"{INDENT}{item},")
    return "\n".join([f"{key} = [", *rows, "]"])


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{toml_key(name)} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
