"""How much of each class's base load is on at the system peak."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, refusal

Fractions = Mapping[str, float | list[float]]
BASE_GROUPS = {"light": "light_index", "other": "other_index"}


def class_names(company: str, name: str) -> list[str]:
    """What a setting may call a class, the most particular first."""
    return [class_label(company, name), name]


def end_use_names(company: str, name: str, end_use: str) -> list[str]:
    return [*(f"{own}.{end_use}" for own in class_names(company, name)), end_use]


def monthly_fractions(given: Fractions, names: list[str], months: pd.DatetimeIndex) -> np.ndarray:
    """Under the first of these names that is given; otherwise 1."""
    fraction = next((given[name] for name in names if name in given), 1.0)
    return np.broadcast_to(fraction, 12)[months.month - 1]


def base_shares(end_use_shares: pd.DataFrame, sae: pd.DataFrame) -> pd.DataFrame:
    """Each end use's share of its class's base load, with a row a month and a column a class and end use."""
    key = ["company", "class", "month"]
    shares = end_use_shares[end_use_shares["group"].isin(list(BASE_GROUPS))].merge(sae, on=key)
    index = shares[BASE_GROUPS["light"]].where(shares["group"] == "light", shares[BASE_GROUPS["other"]])
    shares["use"] = shares["share"] * index
    shares["use"] /= shares.groupby(key)["use"].transform("sum")
    return shares.pivot(index="month", columns=["company", "class", "end_use"], values="use")


def class_coincidence(
    given: Fractions, end_use_shares: pd.DataFrame, sae: pd.DataFrame, classes: pd.Index, months: pd.DatetimeIndex
) -> pd.DataFrame:
    """Σ share × fraction over a class's end uses, a column a class. An end use with no fraction takes its class's."""
    fractions = pd.DataFrame({key: monthly_fractions(given, class_names(*key), months) for key in classes}, months)
    if not given:
        return fractions.set_axis(classes, axis=1)
    shares = base_shares(end_use_shares, sae).reindex(months).bfill().ffill().fillna(0.0)
    require_known(given, classes, shares.columns)
    own = fractions.copy()
    for company, name, end_use in shares.columns:
        names = [*end_use_names(company, name, end_use), *class_names(company, name)]
        difference = monthly_fractions(given, names, months) - own[company, name]
        fractions[company, name] += shares[company, name, end_use] * difference
    return fractions.set_axis(classes, axis=1)


def require_known(given: Fractions, classes: pd.Index, end_uses: pd.Index) -> None:
    known = {name for key in classes for name in class_names(*key)}
    known |= {name for key in end_uses for name in end_use_names(*key)}
    for name in sorted(given.keys() - known):
        raise refusal(
            "unknown_end_use",
            f'study.toml, peak.coincidence: "{name}" is neither a class nor an end use other than heating and '
            f"cooling. {did_you_mean(name, known)}",
            "study.toml",
        )
