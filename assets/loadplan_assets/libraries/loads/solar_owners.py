"""Whose solar it is: each company's capacity, where the file gives that, and each class's share of output."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes import sharing as classes
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, refusal, some, wrong_setting
from loadplan_schemas.settings.layer_kinds import SolarSettings

OWN, PATHS = "_capacity_mw", ("capacity_mw", "customers")

Capacity = Callable[[pd.DataFrame, pd.DataFrame, SolarSettings, Findings], pd.DataFrame]
"""Monthly capacity from that of history, the file's rows and the settings."""


def by_company(
    capacity: Capacity,
    history: pd.DataFrame,
    table: pd.DataFrame,
    solar: SolarSettings,
    selling: Collection[str],
    origin: pd.Timestamp,
    findings: Findings,
) -> pd.DataFrame:
    """Total capacity, and each company's if the file has them. They share a path as they stood at the origin."""
    given = set(table["company"])
    owners = {name.removesuffix(OWN) for name in history if name.endswith(OWN)}
    if not owners and len(given) < 2 and not given & set(selling) - {""}:
        return capacity(history, table, solar, findings)
    if "" in given or given - set(selling) or (len(history) and not owners):
        message = (
            f"solar: its rows are for {some([name or 'no company' for name in sorted(given)])}. Name a company of "
            "sales in every row, in the study's file and each scenario's alike; or give the system's total in all."
        )
        raise refusal("company_missing", message, "solar")
    parts = {}
    for company, share in _path_shares(history, table, sorted(owners | given), origin).items():
        noticed = Findings()
        paths = {name: {year: mw * share for year, mw in getattr(solar, name).items()} for name in PATHS}
        own = solar.model_copy(update={name: path for name, path in paths.items() if path})
        past = history.assign(capacity_mw=history.get(company + OWN, 0.0))
        parts[company + OWN] = capacity(past, table[table["company"] == company], own, noticed)
        findings.extend(replace(finding, message=f"For {company}: {finding.message}") for finding in noticed)
    columns = pd.DataFrame({name: rows["capacity_mw"] for name, rows in parts.items() if len(rows)})
    if columns.empty:
        return columns
    return parts[columns.iloc[-1].idxmax()].assign(capacity_mw=columns.sum(axis=1), **columns)


def _path_shares(history: pd.DataFrame, table: pd.DataFrame, companies: list[str], origin: pd.Timestamp) -> pd.Series:
    """Equal, where none has any yet."""
    held = table[table["month"] <= origin].sort_values("month").groupby("company")["capacity_mw"].last()
    if len(history):
        held = history.iloc[-1].filter(like=OWN).rename(lambda name: name.removesuffix(OWN))
    held = held.reindex(companies, fill_value=0).astype(float)
    return held / held.sum() if held.any() else held + 1 / len(held)


def monthly_shares(solar: pd.DataFrame, shares: pd.DataFrame) -> np.ndarray:
    """Each class's share of output, with a row for each month of `solar` and a column for each row of `shares`."""
    if not solar.columns.str.endswith(OWN).any():
        return np.tile(shares["share"], (len(solar), 1))
    weights = shares["share"].where(shares.groupby("company")["share"].transform("any"), 1.0)
    within = weights / weights.groupby(shares["company"]).transform("sum")
    owned = solar.reindex(columns=shares["company"] + OWN, fill_value=0.0).div(solar["capacity_mw"], axis=0)
    return np.asarray(owned.fillna(0.0).to_numpy() * within.to_numpy())


def class_shares(sales: pd.DataFrame, solar: SolarSettings) -> pd.DataFrame:
    """Each class's share of output: as set, or by the last year's sales with homes counted twice."""
    recent = by_class(sales, "sales_mwh").iloc[-12:].sum()
    keys, sold = recent.index, recent.to_numpy()
    if solar.classes:
        if not np.isclose(total := sum(solar.classes.values()), 1, atol=0.005):
            raise wrong_setting("solar_shares", "layers.solar.classes", f"the shares sum to {total:g}, not to 1.")
        shares = sum(
            share / total * classes.shares_of(classes.named(keys, name, "layers.solar.classes"), sold)
            for name, share in solar.classes.items()
        )
    else:
        weights = np.maximum(2 * classes.resembling(keys, classes.HOMES), classes.resembling(keys, classes.BUSINESS))
        shares = classes.shares_of(weights if weights.any() else np.ones(len(keys)), sold)
    return keys.to_frame(index=False).assign(share=np.minimum(shares, 1))


def summary(history: pd.DataFrame, shares: pd.DataFrame) -> str:
    shares = shares.assign(share=monthly_shares(history, shares)[-1])
    owners = ", ".join(f"{class_label(*key)} {share:.0%}" for *key, share in shares.itertuples(index=False) if share)
    return (
        f"Solar output ({history['generation_mwh'].iloc[-12:].sum():,.0f} MWh in the last twelve months) is added back "
        f"to history before fitting, and taken off the forecast. Its classes (layers.solar.classes) are {owners}."
    )
