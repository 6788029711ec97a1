"""Equations and settings, written out for a reader."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from loadplan.report.wording import MINUS, significant

FURTHER_PARTS = {
    "level_drift": "a time-varying level",
    "seasonal_drift": "time-varying monthly effects",
    "harmonic_drift": "time-varying seasonal waves",
    "anchor_months": "an anchor to the last residuals",
}
LAGGED = {"ar": "error", "ma": "noise"}


def equation(quantity: str, settings: dict[str, Any], coefficients: Iterable[tuple[str, str, float]]) -> str:
    """A regression from its settings and each term, kind and coefficient, a term to a line."""
    terms, lags = [], []
    for term, kind, value in coefficients:
        if kind in ("term", "fixed") and value:
            terms.append(_times(value, "" if term == "constant" else f"({term})" if _is_sum(term) else term))
        elif lag := re.fullmatch(r"(ar|ma)\((\d+)\)", term):
            lags.append(_times(value, f"{LAGGED[lag[1]]}[t{MINUS}{lag[2]}]"))
    terms += [f"+ {text}" for name, text in FURTHER_PARTS.items() if settings.get(name)]
    left = f"{quantity} / scale" if "scale" in settings else quantity
    right = "\n  ".join([*terms, "+ error[t]"])
    lines = [f"log({left}) =" if settings.get("form") == "log" else f"{left} =", f"  {re.sub(r'^[+]', ' ', right)}"]
    lines += [" ".join(["error[t] = noise[t]", *lags])] if lags else []
    return "\n".join([*lines, f"scale = {settings['scale']}"] if "scale" in settings else lines)


def _times(value: float, factor: str) -> str:
    return f"{MINUS if value < 0 else '+'} {significant(abs(value))}{f' × {factor}' if factor else ''}"


def _is_sum(term: str) -> bool:
    """Whether the term has a + or - outside all brackets."""
    depths = accumulate((letter == "(") - (letter == ")") for letter in term)
    return any(letter in "+-" and not depth for letter, depth in zip(term, depths, strict=True))


def setting_lines(settings: dict[str, Any], path: str = "") -> Iterator[str]:
    """A line a setting, under its dotted name. A path through the years stays on one line."""
    for key, value in settings.items():
        name = path + (key if re.fullmatch(r"[\w-]+", key) else _written(key))
        if isinstance(value, dict) and all(year.isdigit() for year in value):
            yield f"{name} = {{ {', '.join(setting_lines(value))} }}"
        elif isinstance(value, dict):
            yield from setting_lines(value, f"{name}.")
        elif value is not None:
            yield f"{name} = {_written(value)}"


def _written(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)
