"""Settings and rows that name a class, a company, or one company's class."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import pandas as pd

from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, wrong_setting

T = TypeVar("T")


def class_pairs(frame: pd.DataFrame) -> list[tuple[str, str]]:
    """Each company and class in a table."""
    return sorted(set(zip(frame["company"].tolist(), frame["class"].tolist(), strict=True)))


def keys_for(company: str, name: str) -> list[str]:
    """The keys that apply to a class, the most particular last."""
    return [key for key in dict.fromkeys([company, name, class_label(company, name)]) if key]


def most_particular(settings: Mapping[str, T], keys: Iterable[str]) -> T | None:
    return next((settings[key] for key in reversed(list(keys)) if key in settings), None)


def check_keys(setting: str, keys: Iterable[str], known: Iterable[str], kind: str) -> None:
    choices = set(known)
    for key in keys:
        if key not in choices:
            problem = f'there is no {kind} "{key}". {did_you_mean(key, choices)}'
            raise wrong_setting(f"unknown_{kind.replace(' ', '_')}", setting, problem)
