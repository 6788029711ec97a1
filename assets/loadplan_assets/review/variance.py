"""Actual less budget, split into weather, billing days, customers and use per customer."""

from dataclasses import replace

import pandas as pd

from loadplan_assets.libraries.class_simulation.restatement import restated_history
from loadplan_assets.libraries.class_simulation.simulation import ClassModels
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.station_weather.by_class import class_weather

KEY = ["company", "class", "month"]
WEATHER_KEY = ["station", "month", "base"]


def split_variance(months: pd.DataFrame) -> pd.DataFrame:
    """Budget becomes actual in steps: billing days, then customers, then use, then weather.

    `restated_mwh` is the actual as it would have been in the budget's weather.
    """
    budget, days = months["budget_mwh"], months["days"] / months["budget_days"]
    customers = (months["customers"] / months["budget_customers"].where(months["budget_customers"] > 0)).fillna(1)
    return months[[*KEY, "budget_mwh", "actual_mwh"]].assign(
        variance_mwh=months["actual_mwh"] - budget,
        billing_days_mwh=budget * (days - 1),
        customers_mwh=budget * days * (customers - 1),
        use_per_customer_mwh=months["restated_mwh"] - budget * days * customers,
        weather_mwh=months["actual_mwh"] - months["restated_mwh"],
    )


def budget_months(
    budget: pd.DataFrame, assumed: pd.DataFrame, normal: pd.DataFrame, models: ClassModels, actual: Sources
) -> pd.DataFrame:
    """What `split_variance` needs of one vintage. Normals stand in for a station or base that it did not have."""
    weather = normal.set_index(WEATHER_KEY)
    actual_days = weather["billing_days"].copy()
    weather.update(assumed.drop(columns="vintage").set_index(WEATHER_KEY))
    stretch = actual_days / weather["billing_days"]
    over_actual_days = weather.assign(
        hdd=weather["hdd"] * stretch, cdd=weather["cdd"] * stretch, billing_days=actual_days
    )
    history, restated = restated_history(models, actual, replace(actual, degree_days=over_actual_days.reset_index()))
    months = budget.rename(columns={"billed_mwh": "budget_mwh", "customers": "budget_customers"})
    months = months.merge(restated.rename(columns={"normalized_mwh": "restated_mwh"}), on=KEY)
    months = months.merge(history[[*KEY, "customers"]], on=KEY)
    for column, degree_days in (("days", normal), ("budget_days", weather.reset_index())):
        for key, rows in months.groupby(["company", "class"]):
            days = class_weather(degree_days, actual.station_weights, *key)["billing_days"]
            months.loc[rows.index, column] = rows["month"].map(days)
    return months


def unmatched_classes(budget: pd.DataFrame, sales: pd.DataFrame) -> pd.DataFrame:
    """The variance, in the budget's months, of classes that only it or only sales have. All of it is customers."""
    sold = sales.loc[sales["month"].isin(budget["month"]), [*KEY, "reported_mwh"]]
    rows = budget[[*KEY, "billed_mwh"]].merge(sold, "outer", on=KEY)
    rows = rows.rename(columns={"billed_mwh": "budget_mwh", "reported_mwh": "actual_mwh"})
    counts = rows.groupby(["company", "class"])[["budget_mwh", "actual_mwh"]].transform("count")
    rows = rows[counts.min(axis=1) == 0].fillna(0)
    change = rows["actual_mwh"] - rows["budget_mwh"]
    return rows.assign(
        variance_mwh=change, billing_days_mwh=0.0, customers_mwh=change, use_per_customer_mwh=0.0, weather_mwh=0.0
    )
