"""What the analyst is told about the peak model."""

import json
import re

import numpy as np
import pandas as pd

from loadplan_assets.libraries.peak_days.fitted import wrong
from loadplan_assets.libraries.peak_days.top import listed
from loadplan_assets.libraries.regression import FittedModel
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_assets.peak.methods import (
    FEWEST_PEAKS,
    enabling_file,
    negative_loads,
    regression_settings,
    uses_observed_days,
)
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.units import Fuel

SAE_ASSUMPTIONS = ("efficiency_growth", "saturation_growth", "new_customer_share")
FROM_SALES = r"load$|_var$|_slope$|^sales\("
LOAD_FACTORS = (0.2, 1.0)
LARGE_MISS = 0.2
TYPICAL_MISSES = 6


def report_no_peak(peaks: int, fuel: Fuel, findings: Findings) -> None:
    has = f"a peak model needs {FEWEST_PEAKS} monthly peaks, and history has {peaks}" if peaks else "it has no history"
    findings.info("no_peak_history", f"The peak is not forecast: {has}. {enabling_file(fuel)}")


def report_ranked_hours(weather: WeatherSettings, findings: Findings) -> None:
    if weather.hourly_normals == "rank_and_average":
        findings.warn(
            "peak_from_ranked_hours",
            'weather.hourly_normals = "rank_and_average" scatters a month\'s extreme hours over several days, so the '
            "hours may be stretched by 5% to reach the peak. The gross peak is unaffected, but its hour, and so what "
            "layers add to it, is less sure. Remove the setting to keep each extreme on one day.",
        )


def report_model(
    method: str, peak: PeakSettings, model: FittedModel, peak_history: pd.DataFrame, findings: Findings
) -> None:
    """Say what was chosen for the analyst, and refuse a setting that the terms never read."""
    read = {part.text for part in model.equation.parts}
    for setting, variable in (("coincidence", "base_var"), ("sensitive_commercial_share", "sensitive_load")):
        if setting in regression_settings(peak) and variable not in read:
            raise wrong(f"peak.{setting} has no effect, since no term reads {variable}. Remove it, or add the term.")
    if not peak.terms:
        terms = json.dumps(model.equation.settings.terms)
        findings.info("peak_model", f'The peak is forecast by [peak] method = "{method}", with the terms {terms}.')
    if negative := negative_loads(model):
        findings.warn(
            "peak_slope_negative",
            f'In the peak model, "{negative[0]}" has a slope of {model.coefficients[negative[0]]:.2f}, where 1 to 2 '
            "is usual, so more sales would lower the peak. The classes' loads probably move together. Give "
            'peak.priors or peak.fixed, or use method = "monthly".',
        )
    if uses_observed_days(peak) and (undated := int(peak_history["date"].isna().sum())):
        findings.info(
            "peak_dates_missing",
            f"{undated} past peaks have no date, so they take the weather of their month's hottest or coldest day. "
            "Give peak_date in inputs/system.csv to use their own.",
        )


def report_sales_ignored(model: FittedModel, sae: SaeSettings, prices: PriceSettings, findings: Findings) -> None:
    """Assumptions that reach the peak only through sales, where the peak model reads none."""
    assumed = [f"sae.{name}" for name in SAE_ASSUMPTIONS if getattr(sae, name)] + ["prices.growth"] * bool(
        prices.growth
    )
    if assumed and not any(re.search(FROM_SALES, part.text) for part in model.equation.parts):
        findings.warn(
            "peak_ignores_sales",
            f"{assumed[0]} changes sales and energy but not the peak, because no term of the peak model reads a load. "
            'Add "load" to peak.terms, or use method = "monthly".',
        )


def report_doubtful_peaks(model: FittedModel, load: pd.Series, findings: Findings) -> None:
    """Peaks that do not go with sales, and single peaks that the model is far from."""
    sample = model.history.sample & ~model.history.censored
    months, peaks = month_index(model.history.months[sample]), model.history.actual[sample]
    load_factor = (load.reindex(months) / peaks).median()
    if not LOAD_FACTORS[0] <= load_factor <= LOAD_FACTORS[1]:
        findings.warn(
            "peak_load_factor",
            f"Mean load from sales is typically {load_factor:.3g} times the month's peak, where 0.4 to 0.85 is usual. "
            "Check the unit of the peaks, and that they cover the same customers as sales.",
        )
    miss = np.abs(model.fitted[sample] / peaks - 1)
    # A month that the model knows to be erratic is allowed to miss by more.
    deviation = model.residual_deviation(months).to_numpy()
    leeway = np.fmax(deviation / (np.median(deviation) or 1), 1)
    if (far := miss > leeway * max(LARGE_MISS, TYPICAL_MISSES * np.nanmedian(miss))).any():
        findings.warn(
            "peak_outlier",
            f"The peak model misses {listed(months[far])} by {miss[far].min():.0%} or more. If a peak is wrong, "
            "correct it or list its month in peak.exclude; if an outage held it down, list it in peak.censored.",
        )
