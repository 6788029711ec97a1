"""Customers and sales by county: each follows its own driver, and all are scaled to sum to the class."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes import sharing as classes
from loadplan_assets.libraries.classes.keys import keys_for
from loadplan_assets.libraries.classes.tables import CLASS_KEY
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, did_you_mean, refusal, wrong_setting

FEWEST_YEARS = 5
ELASTICITY_RANGE = (0, 2)


def choose_driver(key: tuple[str, str], chosen: dict[str, str], economics: pd.DataFrame) -> str | None:
    known = set(economics.loc[economics["area"] != "", "driver"])
    for name in reversed(keys_for(*key)):
        if name in chosen:
            if chosen[name] not in known:
                problem = f'economics has no "{chosen[name]}" by county. {did_you_mean(chosen[name], known)}'
                raise wrong_setting("unknown_driver", f"sales.county_drivers.{name}", problem)
            return chosen[name]
    firms = classes.resembling(pd.MultiIndex.from_tuples([key]), classes.BUSINESS + classes.INDUSTRY)[0]
    return next((name for name in ["employment"] * int(firms) + ["households", "population"] if name in known), None)


def driver_paths(rows: pd.DataFrame, counties: pd.Index, times: np.ndarray) -> np.ndarray:
    """The log of each county's driver at these month numbers, held level past its ends."""
    paths = []
    for county in counties:
        own = rows[(rows["area"].str.casefold() == county.casefold()) & (rows["value"] > 0)].sort_values("month")
        if own.empty:
            message = (
                f'counties: economics has no {rows["driver"].iloc[0]} for "{county}". '
                f"{did_you_mean(county, set(rows['area']) - {''})}"
            )
            raise refusal("unknown_county", message, "counties")
        middles = month_serials(pd.DatetimeIndex(own["month"])) + (own["months"].to_numpy() - 1) / 2
        paths.append(np.interp(times, middles, np.log(own["value"])))
    return np.column_stack(paths)


def elasticity(customers: np.ndarray, log_driver: np.ndarray) -> float:
    """The slope of log customers on the log driver, with a level for each county and each year; 1 if unknowable."""
    usable = (customers > 0).all(axis=0)
    if len(customers) < FEWEST_YEARS or usable.sum() < 2:
        return 1.0
    y, x = (
        values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()
        for values in (np.log(customers[:, usable]), log_driver[:, usable])
    )
    return float(np.clip((x * y).sum() / (x * x).sum(), *ELASTICITY_RANGE)) if x.std() > 1e-6 else 1.0


def _growth(history: pd.DataFrame, rows: pd.DataFrame, months: pd.DatetimeIndex) -> tuple[np.ndarray, float]:
    """Each county's customers against its last year of history, and the elasticity that gives them."""
    past = driver_paths(rows, history.columns, history.index.to_numpy() * 12 + 5.5)
    slope = elasticity(history.to_numpy(), past)
    return np.exp(slope * (driver_paths(rows, history.columns, month_serials(months)) - past[-1])), slope


def _one_class(
    forecast: pd.DataFrame, counties: pd.DataFrame, driver: str | None, economics: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    label = class_label(*forecast[CLASS_KEY].iloc[0])
    last = counties[counties["year"] == counties["year"].max()].set_index("county").sort_index()
    if not last["customers"].any():
        raise refusal("county_customers", f'counties: "{label}" has no customers in its last year.', "counties")
    growth, rule = np.ones((len(forecast), len(last))), "keep their last shares, since economics has no county drivers"
    if driver:
        history = counties.pivot(index="year", columns="county", values="customers")[last.index]
        rows = economics[(economics["driver"] == driver) & (economics["area"] != "")]
        growth, slope = _growth(history, rows, pd.DatetimeIndex(forecast["month"]))
        rule = f"follow their {driver} as far as {rows['month'].max().year}, with an elasticity of {slope:.2f}"
    findings.info("county_shares", f"The counties of {label} {rule}.")
    sold = last["sales_mwh"] if last["sales_mwh"].notna().all() and last["sales_mwh"].any() else last["customers"]
    customers, sales = (
        (weights / weights.sum(axis=1, keepdims=True)).ravel()
        for weights in (growth * last["customers"].to_numpy(), growth * sold.to_numpy())
    )
    rows = forecast.merge(last.index.to_frame(index=False), how="cross")
    return rows.assign(
        customers=rows["customers"] * customers, **{name: rows[name] * sales for name in ("billed_mwh", "calendar_mwh")}
    )


def by_county(
    forecast: pd.DataFrame, counties: pd.DataFrame, economics: pd.DataFrame, chosen: dict[str, str], findings: Findings
) -> pd.DataFrame:
    forecasts = dict(iter(forecast.groupby(CLASS_KEY)))
    for name in chosen:
        classes.named(pd.MultiIndex.from_tuples(forecasts), name, "sales.county_drivers")
    return pd.concat(
        _one_class(forecasts[key], rows, choose_driver(key, chosen, economics), economics, findings)
        for key, rows in counties.groupby(CLASS_KEY)
    )
