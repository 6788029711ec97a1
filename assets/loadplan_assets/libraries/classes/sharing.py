"""Which classes a setting names, and how a layer is shared among them."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.keys import keys_for
from loadplan_assets.libraries.classes.names import COMMERCIAL, RESIDENTIAL, claims
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, wrong_setting

HOMES = (RESIDENTIAL, r"domestic\w*")
BUSINESS = (COMMERCIAL, r"general\w*|business\w*")
INDUSTRY = (r"ind|industr\w*",)
ANY_CLASS = (r".+",)


def named(classes: pd.MultiIndex, name: str, setting: str) -> np.ndarray:
    """Marks the classes that `residential`, `ku.residential` or `ku` stands for."""
    names = [keys_for(*key) for key in classes]
    chosen = np.array([name in known for known in names])
    if not chosen.any():
        hint = did_you_mean(name, set().union(*names))
        raise wrong_setting("unknown_class", setting, f'there is no class "{name}" in sales. {hint}')
    return chosen


def resembling(classes: pd.MultiIndex, words: tuple[str, ...]) -> np.ndarray:
    """Marks the classes whose names claim one of these words."""
    return np.array([claims(name, "|".join(words)) for _, name in classes])


def shares_of(chosen: np.ndarray, sales: np.ndarray) -> np.ndarray:
    """Shares of the chosen classes, by their sales; equal, if they have none."""
    weights = chosen * np.maximum(sales, 0)
    weights = weights if weights.sum() > 0 else chosen
    return weights / weights.sum()


def layer_shares(
    classes: pd.MultiIndex, sales: np.ndarray, name: str | None, setting: str, *usual: tuple[str, ...]
) -> np.ndarray:
    """Each class's share of a layer: the class named, or else the first kind in `usual` that the study has."""
    if name is not None:
        return shares_of(named(classes, name, setting), sales)
    only = np.full(len(classes), classes.get_level_values("class").nunique() == 1)
    for chosen in (*(resembling(classes, words) for words in usual), only):
        if chosen.any():
            return shares_of(chosen, sales)
    known = ", ".join(class_label(*key) for key in classes)
    raise wrong_setting("layer_needs_class", setting, f"say which class it belongs to. Choose from: {known}.")


def by_calendar(classes: pd.MultiIndex, names: list[str]) -> np.ndarray:
    """Marks the classes that are billed by calendar month."""
    marks = [named(classes, name, "sales.calendar_classes") for name in names]
    return np.any([np.zeros(len(classes), bool), *marks], axis=0)
