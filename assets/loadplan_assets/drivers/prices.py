"""Real prices: measured from revenue, or supplied, and projected."""

import numpy as np
import pandas as pd

from loadplan_assets.drivers.extension import fading_trend
from loadplan_assets.libraries.classes.keys import check_keys, class_pairs, keys_for, most_particular
from loadplan_assets.libraries.paths.annual import Annual, annual, by_year, departure, in_year
from loadplan_assets.libraries.paths.jumps import check_join
from loadplan_assets.libraries.paths.monthly import (
    LONG_RUN_MONTHS,
    Floats,
    Integers,
    compounded,
    month_serials,
    trailing_mean,
)
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, did_you_mean, refusal
from loadplan_schemas.settings.prices import PriceSettings

TREND_MONTHS = 36


def price_level(drivers: pd.DataFrame, months: pd.DatetimeIndex, origin: pd.Timestamp, inflation: float) -> Floats:
    """Consumer prices in each month, 1 at the origin."""
    if "cpi" not in drivers:
        return np.asarray((1 + inflation) ** ((month_serials(months) - month_serials(pd.Index([origin]))) / 12))
    cpi = drivers.set_index("month")["cpi"]
    if cpi.min() <= 0:
        raise refusal("driver_not_positive", f"economics: cpi falls to {cpi.min():g}. Give the index, not its change.")
    return np.asarray(cpi.reindex(months).to_numpy() / cpi[origin])


def smoothed_price(real_revenue: Floats, sales: Floats, window: int) -> Floats:
    """Trailing revenue over trailing sales.

    Rates are seasonal, so a missing month borrows the same month of the latest year that has it. Until the first
    full window, that window's price stands.
    """
    bills = pd.DataFrame({"revenue": real_revenue, "sales": sales})
    bills = bills.where((bills > 0).all(axis=1))
    totals = bills.groupby(np.arange(len(bills)) % 12).ffill().rolling(window).sum()
    price = (totals["revenue"] / totals["sales"]).ffill().bfill()
    return price.fillna(bills["revenue"].sum() / bills["sales"].sum()).to_numpy()


def real_price_history(
    sales: pd.DataFrame,
    supplied: pd.DataFrame,
    drivers: pd.DataFrame,
    months: pd.DatetimeIndex,
    settings: PriceSettings,
    findings: Findings,
) -> pd.DataFrame:
    """Each class's price from its revenue; failing that from the prices file; failing that, 1."""
    level = price_level(drivers, months, months[-1], settings.inflation)
    frames, unpriced, gaps = [], [], []
    for (company, name), rows in sales.groupby(["company", "class"]):
        company, name = str(company), str(name)
        billed = (rows["revenue_usd"] > 0) & (rows["sales_mwh"] > 0)
        if billed.any():
            bills = rows.set_index("month")[["revenue_usd", "sales_mwh"]].reindex(months).to_numpy()
            price = smoothed_price(bills[:, 0] / level, bills[:, 1], settings.smoothing_months)
            gaps += [] if billed.all() else [f"{class_label(company, name)} ({(~billed).sum()})"]
        elif given := _supplied(supplied, company, name):
            known = {year: price for year, price in given.items() if year <= max(months[-1].year, min(given))}
            price = _supplied_path(known, month_serials(months), level, settings)
            price = price / price[-1]
        else:
            price = np.ones(len(months))
            unpriced.append(class_label(company, name))
        frames.append(_price_rows(company, name, months, price))
    if gaps:
        message = (
            f"Months with no usable revenue take the price of earlier years, or the first known: {', '.join(gaps)}."
        )
        findings.info("price_gaps_filled", message, "sales")
    if unpriced:
        message = f"The past price of {', '.join(unpriced)} is taken as level. Add revenue_usd to sales to measure it."
        findings.info("no_revenue", message, "sales")
    if "cpi" in drivers and "inflation" in settings.model_fields_set:
        message = "study.toml, prices.inflation has no effect, since economics has cpi. Set drivers.cpi.growth instead."
        findings.warn("inflation_unused", message, "study.toml")
    if "cpi" not in drivers and (settings.nominal or sales["revenue_usd"].gt(0).any()):
        message = (
            f"Real prices assume inflation of {settings.inflation:.1%} a year. Add cpi to economics to measure it."
        )
        findings.info("no_cpi", message, "economics")
    return pd.concat(frames, ignore_index=True)


def real_price_forecast(
    history: pd.DataFrame,
    supplied: pd.DataFrame,
    scenario_supplied: pd.DataFrame,
    drivers: pd.DataFrame,
    future: pd.DatetimeIndex,
    settings: PriceSettings,
    findings: Findings,
) -> pd.DataFrame:
    """History, then the growth setting, or else the changes in the prices file, or else the extension."""
    classes = class_pairs(history)
    _check_classes(classes, pd.concat([supplied, scenario_supplied]), settings)
    past_months = pd.DatetimeIndex(history["month"].unique())
    months = pd.DatetimeIndex(past_months.append(future))
    level = price_level(drivers, months, past_months[-1], settings.inflation)
    frames, assumed = [], dict[str, list[str]]()
    for (company, name), rows in history.groupby(["company", "class"]):
        company, name, past = str(company), str(name), rows["price"].to_numpy()
        growth = settings.growth
        rate = most_particular(growth, keys_for(company, name)) if isinstance(growth, dict) else growth
        own, study = _supplied(scenario_supplied, company, name), _supplied(supplied, company, name)
        if rate is None:
            given = _after_study(own, study, past_months[-1].year) if own and study else own or study
            price, words = _following_file(past, given, month_serials(months), level, settings)
            if given:
                check_join(f"the real price of {class_label(company, name)}", price, len(past), "prices", findings)
        else:
            if own and own != study:
                message = "The scenario's prices file has no effect where prices.growth is set. Remove one of them."
                findings.warn("scenario_file_overridden", message, "prices")
            price, words = np.r_[past, past[-1] * compounded(rate, len(future))], f"grow {rate:.2%} a year"
        assumed.setdefault(words, []).append(class_label(company, name))
        frames.append(_price_rows(company, name, months, price))
    listed = "; ".join(
        words + (f" for {', '.join(names)}" if len(assumed) > 1 else "") for words, names in assumed.items()
    )
    findings.info("price_assumption", f"From {future[0]:%Y-%m}, real prices {listed}. prices.growth sets this.")
    return pd.concat(frames, ignore_index=True)


def _after_study(scenario: Annual, study: Annual, origin_year: int) -> Annual:
    """A scenario that holds only the future follows the study's prices until it departs from them."""
    if min(scenario) <= origin_year:
        return scenario
    first = departure(scenario, study) // 12
    years = [*(year for year in study if year <= origin_year), *range(origin_year + 1, first)]
    return dict(sorted(({year: in_year(study, year) for year in years} | scenario).items()))


def _following_file(
    past: Floats, given: Annual, months: Integers, level: Floats, settings: PriceSettings
) -> tuple[Floats, str]:
    known, words, origin_year = past, "", months[len(past) - 1] // 12
    if given and max(given) > origin_year:
        path = _supplied_path(given, months, level, settings)[months // 12 <= max(given)]
        known = np.r_[past, past[-1] * path[len(past) :] / path[len(past) - 1]]
        words = f"follow the prices file's changes from {max(min(given), origin_year)} to {max(given)}, then "
    span = min(TREND_MONTHS, len(known) - 1) if settings.extend == "trend" else 0
    growth = (known[-1] / known[-1 - span]) ** (12 / span) - 1 if span else 0.0
    words += f"keep their trend of {growth:.2%} a year" if span else "stay level"
    return np.r_[known, known[-1] * fading_trend(growth, len(months) - len(known))], words


def _supplied_path(given: Annual, months: Integers, level: Floats, settings: PriceSettings) -> Floats:
    """A year's price takes effect in its January, as a tariff does, and is then smoothed as a billed one is."""
    path = by_year(given, months)
    return trailing_mean(path / level if settings.nominal else path, settings.smoothing_months)


def _supplied(prices: pd.DataFrame, company: str, name: str) -> Annual:
    """The prices that name the class most exactly."""
    if not prices.empty:
        for key in ((company, name), ("", name), (company, ""), ("", "")):
            if len(rows := prices[(prices["company"] == key[0]) & (prices["class"] == key[1])]):
                return annual(rows, "price")
    return {}


def _check_classes(classes: list[tuple[str, str]], supplied: pd.DataFrame, settings: PriceSettings) -> None:
    known = {key for pair in classes for key in keys_for(*pair)}
    if isinstance(settings.growth, dict):
        check_keys("prices.growth", settings.growth, known, "class")
    for company, name in class_pairs(supplied):
        if (key := class_label(company, name).rstrip(".")) and key not in known:
            raise refusal("unknown_class", f'prices: sales has no class "{key}". {did_you_mean(key, known)}', "prices")


def _price_rows(company: str, name: str, months: pd.DatetimeIndex, price: Floats) -> pd.DataFrame:
    earlier = np.r_[np.full(36, price[0]), price]
    prior_years = (earlier[:-36] + earlier[12:-24] + earlier[24:-12]) / 3
    measures = {"long_run_price": trailing_mean(price, LONG_RUN_MONTHS), "price_ratio": price / prior_years}
    return pd.DataFrame({"company": company, "class": name, "month": months, "price": price, **measures})
