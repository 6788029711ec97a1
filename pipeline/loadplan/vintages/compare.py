"""How much two forecasts differ, by year and by cause."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from loadplan.vintages.sides import Side
from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.cases import by_case, in_cases
from loadplan_assets.libraries.class_simulation.roster import ClassKey, specified_roster
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation, supplied_in
from loadplan_assets.libraries.class_simulation.sources import FORECAST_SOURCES, Sources
from loadplan_assets.libraries.classes.tables import CLASS_KEY, CLASS_MONTH
from loadplan_assets.libraries.regression import restore
from loadplan_schemas.columns import class_label, name_of
from loadplan_schemas.findings import refusal
from loadplan_schemas.tables.models import MODEL_TABLES
from loadplan_schemas.units import published_name

WEATHER_KEY = ["station", "month", "base"]


def common_months(old: Side, new: Side) -> pd.DatetimeIndex:
    if old.fuel != new.fuel:
        raise refusal("not_comparable", f"{old.label} is {old.fuel} and {new.label} is {new.fuel}.")
    months = pd.DatetimeIndex(old["energy_forecast"]["month"]).intersection(new["energy_forecast"]["month"])
    if months.empty:
        raise refusal("not_comparable", f"{old.label} and {new.label} forecast no month in common.")
    return months


def yearly(side: Side, months: pd.DatetimeIndex) -> pd.DataFrame:
    """Sales, energy and peak over these months of each year."""
    monthly = side["energy_forecast"].set_index("month").loc[months].assign(months=1)
    monthly["peak_mw"] = side["peak_forecast"].set_index("month")["peak_mw"]
    totals = {"months": "sum", "sales_mwh": "sum", "energy_mwh": "sum", "peak_mw": "max"}
    years = monthly.groupby(months.year.rename("year")).agg(totals)
    whole = side["seasonal_peaks"].query("season == 'year'").set_index("year")["peak_1_in_2_mw"]
    return years.assign(peak_1_in_2_mw=whole.reindex(years.index).where(years["months"] == 12))


def causes(old: Side, new: Side, months: pd.DatetimeIndex) -> pd.DataFrame:
    """The change in each year's energy, a row a cause. The rows sum to it.

    A change in customers is valued at the old use per customer, and one in the weather by the new models; the
    rest of a class's change is in use.
    """
    before, after = (side["class_forecast"].set_index(CLASS_MONTH) for side in (old, new))
    before, after = before.align(after)
    customers = (after["customers"] / before["customers"].where(before["customers"] > 0)).fillna(1)
    customers = customers.where(customers.index.droplevel("month").isin(_driven_by_customers(new)), 1)
    before, after = before.fillna(0), after.fillna(0)
    by_class = pd.DataFrame({"customers": before["calendar_mwh"] * (customers - 1)})
    weather = _weather_effects(old, new).reindex(before.index).fillna(0).assign(base=0.0)
    by_class["weather assumed"] = weather.sum(axis=1)
    for part in ("heating", "cooling", "base"):
        by_class[f"{part} use"] = after[f"{part}_mwh"] - before[f"{part}_mwh"] * customers - weather[part]
    parts = {
        f"{class_label(*key)}: {cause}": values.droplevel(["company", "class"])
        for key, rows in by_class.groupby(["company", "class"])
        for cause, values in rows.items()
    }
    layers = [side["layer_energy"].groupby(["month", "layer"])["sales_mwh"].sum() for side in (old, new)]
    for layer, values in layers[1].sub(layers[0], fill_value=0).groupby("layer"):
        parts[f"layer: {layer}"] = values.droplevel("layer")
    monthly = pd.DataFrame(parts).reindex(months).fillna(0)
    system = new["energy_forecast"].set_index("month") - old["energy_forecast"].set_index("month")
    monthly["calendar conversion and alignment"] = system["sales_mwh"] - monthly.sum(axis=1)
    monthly["losses"] = system["losses_mwh"]
    return monthly.groupby(months.year).sum().T.rename_axis("cause")


def _driven_by_customers(side: Side) -> list[ClassKey]:
    """The classes whose sales move with their count of customers."""
    roster = specified_roster(side["model_specifications"])
    driven = (group for group in roster.groups if group.settings.use or group.reads_own_customers("sales"))
    return [key for group in driven for key in group.members]


def _weather_effects(old: Side, new: Side) -> pd.DataFrame:
    """The new models' heating and cooling in their own weather, less that in the old forecast's.

    A station or base that the old forecast lacks keeps the new weather.
    """
    first, last = new["class_forecast"]["month"].agg(["min", "max"])
    actuals, roster = Actuals.of(new["gross_sales"], new.fuel, last), specified_roster(new["model_specifications"])
    models = ClassModels(
        roster, restore(*(new[name_of(table)] for table in MODEL_TABLES)), actuals, new["class_shares"]
    )
    own, earlier = Sources(actuals.months, *(new[name] for name in FORECAST_SOURCES)), old["forecast_degree_days"]
    weather = own.degree_days.set_index(WEATHER_KEY)
    weather.update(earlier[earlier["month"] >= first].set_index(WEATHER_KEY))
    supplied = supplied_in(new["class_forecast"], models)

    def parts(sources: Sources) -> pd.DataFrame:
        run = Simulation(models, cache(lambda key: in_cases(sources.variables(key, calendar=True))), supplied)
        cases = {key: by_case(run.of_class(key, "sales")) for key in roster.keys}
        blocks = [
            kept(key, actuals.months, {"heating": case["heat"], "cooling": case["cool"]}, actuals.ahead)
            for key, case in cases.items()
        ]
        return long_table(CLASS_KEY, blocks).set_index(CLASS_MONTH)

    return parts(own) - parts(replace(own, degree_days=weather.reset_index()))


def peak_causes(old: Side, new: Side, months: pd.DatetimeIndex) -> pd.DataFrame:
    """The change in each year's highest monthly peak, a row a cause. The rows sum to it.

    Both are read in the month of the new peak. The old load before layers is taken to move with each class's energy
    in that month, and what is left of its change is in the load factor.
    """
    if old["net_peak"].empty or new["net_peak"].empty:
        return pd.DataFrame()
    before, after = (side["net_peak"].set_index("month").filter(regex="_mw$").loc[months] for side in (old, new))
    at = pd.DatetimeIndex(after["peak_mw"].groupby(months.year).idxmax())
    change = after.sub(before, fill_value=0).loc[at]
    was, now = (
        side["class_forecast"].pivot(index="month", columns=CLASS_KEY, values="calendar_mwh").loc[at]
        for side in (old, new)
    )
    per_mwh = before.loc[at, "gross_mw"] / was.sum(axis=1).where(lambda total: total > 0)
    parts = {
        f"{class_label(*key)}: energy": (values * per_mwh).fillna(0)
        for key, values in now.sub(was, fill_value=0).items()
    }
    parts["load factor, losses and hour of the peak"] = change["gross_mw"] - sum(parts.values())
    parts |= {
        f"layer: {name.removesuffix('_mw')}": change[name] for name in change.columns.drop(["peak_mw", "gross_mw"])
    }
    parts["the peak moves to another month"] = before.loc[at, "peak_mw"] - np.asarray(
        before["peak_mw"].groupby(months.year).max()
    )
    return pd.DataFrame(parts).set_axis(at.year).T.rename_axis("cause")


def as_table(old: Side, new: Side, by_cause: pd.DataFrame, column: str) -> pd.DataFrame:
    change = by_cause.T.rename_axis("year").stack().rename(published_name(column, old.fuel)).reset_index()
    return change.assign(old=old.label, new=new.label)
