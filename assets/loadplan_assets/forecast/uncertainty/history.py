"""The tables of model errors: which history each series' errors are measured on."""

from typing import Annotated

import numpy as np
import pandas as pd

from loadplan_assets.declare import MadeBy
from loadplan_assets.forecast.uncertainty.errors import (
    RECENT_MONTHS,
    SYSTEM_DRIFT,
    Errors,
    measured_errors,
    persistence,
)
from loadplan_assets.forecast.uncertainty.outlooks import ENERGY, PEAK, TOTAL_SALES
from loadplan_assets.forecast.uncertainty.spread import Series
from loadplan_assets.libraries.class_simulation.roster import specified_roster
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.loads.losses import are_losses, overlap, recent_factor
from loadplan_assets.libraries.regression import FittedModel
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.settings.energy import EnergySettings


def daily_sales(normalized_sales: pd.DataFrame) -> pd.DataFrame:
    """Weather-normalized sales a day, a column a class."""
    sales = by_class(normalized_sales, "calendar_mwh").asfreq("MS")
    return sales.div(sales.index.days_in_month, axis=0)


def system_history(
    sales: pd.DataFrame, system_energy: pd.DataFrame, peak_history: pd.DataFrame, weather_year_peaks: pd.DataFrame
) -> pd.DataFrame:
    """Total sales; and energy and peak over what the hourly model gives in the same weather, at one level."""
    modelled = weather_year_peaks.set_index("month")
    peaks = peak_history[~peak_history["censored"]].set_index("month")["peak_mw"]
    return pd.DataFrame(
        {
            "sales": sales.sum(axis=1, skipna=False),
            "energy": system_energy.set_index("month")["energy_mwh"] / modelled["energy_mwh"],
            "peak": peaks / modelled["peak_mw"],
        }
    ).reindex(sales.index)


def ratio_drift(system_energy: pd.DataFrame) -> float:
    """The yearly change in energy over sales. The forecast holds that ratio, so even a steady trend in it is an error.

    Where losses cannot explain the ratio, load has customers or generation that no model sees, and they drift too.
    """
    both = overlap(system_energy, RECENT_MONTHS // 12).set_index("month")
    if both.empty:
        return 0.0
    change = np.log(both["energy_mwh"] / both["sales_mwh"]).asfreq("MS").diff(12).rolling(12, min_periods=9).mean()
    unexplained = not are_losses(recent_factor(both))
    return float(np.fmax(np.sqrt((change**2).mean()), SYSTEM_DRIFT * unexplained))


def regression_errors(model: FittedModel) -> tuple[np.ndarray, float]:
    """The root MSE of each month of the year, √(h σ²), as a share of its mean peak; and its persistence.

    A forecast's variance is larger by k/n, for the error in k coefficients fitted on n months.
    """
    sample = model.history.sample
    months = month_index(model.history.months[sample])
    deviation = model.residual_deviation(months) * np.sqrt(1 + len(model.coefficients) / len(months))
    if model.equation.settings.form == "linear":
        deviation = deviation * model.history.scale[sample] / model.history.actual[sample]
    noise = deviation.groupby(months.month).mean().reindex(range(1, 13), fill_value=deviation.mean()).to_numpy()
    return noise, persistence(pd.Series(model.history.actual[sample] / model.fitted[sample], months), noise)


def error_rows(series: Series, noise: np.ndarray, drift: float, shared: float = 0.0) -> pd.DataFrame:
    labels = dict(zip(("measure", "company", "class"), series, strict=True))
    return pd.DataFrame(
        {**labels, "month_of_year": range(1, 13), "noise": noise, "drift": drift, "persistence": shared}
    )


def error_rows_of(
    classes: pd.Index, errors: Errors, system: pd.DataFrame, in_ratio: float, peak_model: FittedModel | None
) -> dict[Series, pd.DataFrame]:
    """Energy and peak are forecast from sales, so they drift as total sales do, and by the drift `in_ratio` to them."""
    by_row = zip(classes, errors.noise, errors.drift, strict=True)
    figures = {("sales", company, name): (noise, drift) for (company, name), noise, drift in by_row}
    measured = measured_errors(system, SYSTEM_DRIFT)
    (sales_noise, energy_noise, peak_noise), (sales_drift, energy_drift, _) = measured.noise, measured.drift
    drift = max(np.hypot(sales_drift, in_ratio), energy_drift)
    figures[TOTAL_SALES] = sales_noise, sales_drift
    figures[ENERGY] = energy_noise if system["energy"].count() else sales_noise, drift
    noise, shared = regression_errors(peak_model) if peak_model else (peak_noise, 1.0)
    # With hours, the 1-in-2 is that of the weather years' hours, whose months differ as much as real ones do.
    peak = error_rows(PEAK, noise, drift, 1.0 if system["peak"].count() else shared)
    return {series: error_rows(series, *own) for series, own in figures.items()} | {PEAK: peak}


def _own_noise(model_specifications: pd.DataFrame, energy: EnergySettings) -> set[Series]:
    groups = specified_roster(model_specifications).groups
    seasonal = [group for group in groups if any(model.variance_harmonics for model in group.models.values())]
    classes = {("sales", key.company, key.name) for group in seasonal for key in group.members}
    return classes | ({ENERGY} if energy.model else set())


OwnNoise = Annotated[set[Series], MadeBy(_own_noise)]
"""The series whose monthly error is their model's alone: direct energy, and classes with `variance_harmonics`."""


def correlation_table(classes: pd.Index, errors: Errors) -> pd.DataFrame:
    names = classes.to_frame(index=False)
    pairs = names.merge(names.add_prefix("other_"), how="cross")
    return pairs.assign(noise=errors.noise_correlation.ravel(), drift=errors.drift_correlation.ravel())
