"""Which peak method a study uses, and each regression's own equation."""

import math
from typing import Any

import pandas as pd

from loadplan_assets.libraries.peak_days.fitted import MODEL, wrong
from loadplan_assets.libraries.regression import FittedModel, fit
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.fitting import CollinearError
from loadplan_assets.libraries.regression.functions import MONTH_NAMES
from loadplan_assets.libraries.regression.statistics import holdout_mape
from loadplan_assets.libraries.regression.variables import Variables
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.units import Fuel, TemperatureUnit

FEWEST_PEAKS = 12
ANY_METHOD = {"method", "seasons", "cooling_months", "design_temperatures"}
ECONOMIC_DRIVERS = (("income", "employment"), ("gdp",), ("households",), ("population",))
SLOPES = ("heat_var / normal_load", "cool_var / normal_load")
FELT_SLOPES = ("wind_var / normal_load", "humidity_var / normal_load")
RAISING = {*SLOPES, *FELT_SLOPES, "heat_var", "cool_var", *(name for choice in ECONOMIC_DRIVERS for name in choice)}
CLASS_LOADS = ("residential_load * each_month", "nonresidential_load")
LOAD_SLOPE_DOUBT = 0.1
# A default equation can do without any other term.
LOADS = {"base_var", "load", *CLASS_LOADS}
# Beyond this share of the mean peak, the constant has taken the part of a base load that hardly moved in history.
LARGEST_CONSTANT = 0.25
# How far a month's own effect is expected to move the peak, as a share of its mean load.
MONTH_EFFECT = 0.1
# Peaks part from sales slowly, and winter's not as summer's do.
DRIFTS = {"level_drift": 0.02, "harmonic_drift": 0.1}
# Wind or humidity joins the default model if it cuts the error on the last third of the peaks by this share.
LEAST_GAIN = 0.02


def regression_settings(peak: PeakSettings) -> list[str]:
    """The settings given that only a regression can use."""
    return [name for name in peak.model_dump(exclude_defaults=True) if name not in ANY_METHOD]


def method_of(peak: PeakSettings, peaks: int, has_hourly_model: bool, fuel: Fuel) -> str:
    """The method in use; blank where there is nothing to forecast a peak from."""
    given = regression_settings(peak)
    if peak.method == "hourly" and given:
        raise wrong(f'peak.{given[0]} has no effect with method = "hourly". Remove it, or choose a regression.')
    if peak.method == "hourly" and not has_hourly_model:
        raise wrong('peak.method = "hourly" needs an hourly model. Add inputs/hourly_load.csv, or remove the setting.')
    if peak.method in ("auto", "hourly") and not given:
        return "hourly" if has_hourly_model else "monthly" if peaks >= FEWEST_PEAKS else ""
    if peaks < FEWEST_PEAKS:
        setting = given[0] if peak.method == "auto" else f'method = "{peak.method}"'
        raise wrong(
            f"peak.{setting} needs {FEWEST_PEAKS} monthly peaks, and history has {peaks}. {enabling_file(fuel)}"
        )
    return "monthly" if peak.method == "auto" else peak.method


def enabling_file(fuel: Fuel) -> str:
    files = "inputs/sendout.csv (daily)" if fuel == "gas" else "inputs/hourly_load.csv"
    return f"Add {files}, or monthly peaks in inputs/system.csv."


def uses_observed_days(peak: PeakSettings) -> bool:
    return peak.peak_day == "observed" if peak.peak_day else peak.method in ("end_use", "class_load", "peak_day")


def uses_ranks(peak: PeakSettings) -> bool:
    return peak.normals == "rank" if peak.normals else peak.method == "end_use"


def own_equation(
    method: str, variables: pd.DataFrame, normals: pd.DataFrame, censored: bool, unit: TemperatureUnit
) -> dict[str, Any]:
    """A method's default settings."""
    if method == "end_use":
        return {"terms": ["base_var", "heat_var", "cool_var"]}
    if method == "economic":
        return {"terms": [*economic_drivers(variables), "sum_cd", "max_cd3", "max_hd", "fourier(3)"]}
    if method == "class_load":
        return {"terms": class_load_terms(variables, normals), "constant": False}
    if method == "peak_day":
        return {"terms": peak_day_terms(normals, unit), "constant": False}
    terms = ["base_var / normal_load", *SLOPES, "fourier(2)" if censored else "each_month"]
    # A censored regression takes neither priors nor a drift.
    recent = {} if censored else {"priors": {"each_month": (0, MONTH_EFFECT)}, **DRIFTS}
    return {"terms": terms, "scale": "normal_load", "constant": False, **recent}


def peak_day_terms(normals: pd.DataFrame, unit: TemperatureUnit) -> list[str]:
    coldest = int(normals["mean_temperature"].argmin())
    winter, summer = (month_list([coldest + half + step for step in (-1, 0, 1)]) for half in (0, 6))
    low_in_fahrenheit = "peak_tmin" if unit == "F" else "(1.8 * peak_tmin + 32)"
    # A degree adds far less of winter's large load than of spring's, so one slope for the year misses the design day.
    slopes = [term + season for season in ("", f" * months({winter})") for term in ("load", "deviation * load")]
    return [*slopes, f"months({winter})", f"months({summer})", f"cold_snap * {low_in_fahrenheit}"]


def month_list(positions: list[int]) -> str:
    return ", ".join(MONTH_NAMES[position % 12] for position in positions)


def economic_drivers(variables: pd.DataFrame) -> list[str]:
    for choice in ECONOMIC_DRIVERS:
        if found := [name for name in choice if name in variables]:
            return found
    raise wrong(
        'peak.method = "economic" needs income, employment, gdp, households or population in inputs/economics.csv. '
        "Add one, or name your own drivers in peak.terms."
    )


def class_load_terms(variables: pd.DataFrame, normals: pd.DataFrame) -> list[str]:
    """A deviation acts on weather-sensitive load in the heating months, and on commercial load in the others."""
    terms = list(CLASS_LOADS)
    for load, months in (("sensitive_load", ~normals["cooling"]), ("commercial_load", normals["cooling"])):
        if months.any():
            terms.append(f"deviation * {load} * each_month({month_list(normals.index[months].tolist())})")
    rests_on_friday = (variables["peak_fri"] * variables["peak_weekend"]).any()
    return [*terms, *["peak_fri"] * (not rests_on_friday), "peak_weekend", "cold_snap"]


def varying(terms: list[str], variables: pd.DataFrame) -> list[str]:
    """Without the terms that are zero in every month, such as cooling in a climate that has none."""
    known = Variables.of(variables)
    designs = {term: Equation(MODEL, ModelSettings(terms=[term], constant=False)).design(known) for term in terms}
    return [term for term in terms if (abs(designs[term]) > 0).any()]


def comparable_peaks(peaks: pd.DataFrame, first: pd.Timestamp, peak: PeakSettings, findings: Findings) -> pd.DataFrame:
    """The peaks from the `first` month whose load has every class, unless the study says where to start."""
    later = peaks[peaks["month"] >= first]
    if peak.start or peak.terms or peak.method == "economic" or not FEWEST_PEAKS <= len(later) < len(peaks):
        return peaks
    findings.info(
        "peak_late_class",
        f"The peak fit starts in {first:%Y-%m}, a year after the last large class began. Set peak.start to move it.",
    )
    return later


def negative_loads(model: FittedModel) -> list[str]:
    """The slopes by which more of a class's load would lower the peak."""
    own_slopes = set(CLASS_LOADS) <= set(model.equation.settings.terms)
    slopes = model.coefficients.filter(regex=r"^(non)?residential_load") if own_slopes else pd.Series()
    return [str(term) for term in slopes.index[slopes < 0]]


def fitted_model(
    method: str,
    peak: PeakSettings,
    peak_history: pd.DataFrame,
    variables: pd.DataFrame,
    normals: pd.DataFrame,
    unit: TemperatureUnit,
    findings: Findings,
) -> FittedModel:
    """The method's equation, with whatever the study overrides."""
    peaks = peak_history.set_index("month")
    at_peaks = variables[variables.index.isin(peaks.index)]
    written = peak.model_dump(include=set(ModelSettings.model_fields), exclude_unset=True)
    given = {name: value for name, value in written.items() if value not in ([], {}, "", None)}
    censored = bool(peaks["censored"].any() or peak.censored)
    own: dict[str, Any] = {"variance_harmonics": 2} if method == "economic" and not censored else {}
    if not peak.terms:
        own |= own_equation(method, variables, normals, censored, unit)
        own["terms"] = varying(own["terms"], at_peaks)

    def fitted(*tried: str, **changes: Any) -> FittedModel:
        settings = ModelSettings(**(own | given | changes | {"terms": peak.terms or [*own["terms"], *tried]}))
        try:
            return fit(MODEL, settings, peaks["peak_mw"], variables, peaks["censored"])
        except CollinearError as error:
            if error.column not in set(own.get("terms", ())) - LOADS:
                raise
            leave_out(error.column, "which the months fitted cannot estimate")
            return fitted(*tried, **changes)

    def leave_out(term: str, reason: str) -> None:
        own["terms"].remove(term)
        report = findings.warn if method == "economic" else findings.info
        report("peak_term_dropped", f'The peak model leaves out "{term}", {reason}.')

    def holdout_error(*tried: str) -> float:
        try:
            return holdout_mape(fitted(*tried, holdout_months=min(len(peaks) // 3, 120)))
        except StudyError:
            return math.inf

    for term in varying(list(FELT_SLOPES), at_peaks) if method == "monthly" and not peak.terms else ():
        if holdout_error(term) < (1 - LEAST_GAIN) * holdout_error():
            own["terms"].append(term)
    while True:
        model = fitted()
        if peak.terms or peak.fixed or peak.priors:
            return model
        constant = model.coefficients.get("constant", 0) / peaks["peak_mw"].mean()
        if method == "end_use" and abs(constant) > LARGEST_CONSTANT and "constant" not in peak.model_fields_set:
            own["constant"] = False
            message = (
                f"The peak model leaves out its constant, which came to {constant:.0%} of the mean peak: with it the "
                "peak would not follow base load. Set peak.constant = true to keep it."
            )
            findings.info("peak_term_dropped", message)
        elif method == "class_load" and negative_loads(model) and not censored and "priors" not in own:
            ratio = round(float((peaks["peak_mw"] / variables["load"]).median()), 2)
            own["priors"] = {term: (ratio, LOAD_SLOPE_DOUBT) for term in own["terms"] if term in CLASS_LOADS}
            message = (
                "The classes' loads move together, so on its own the peak model gave one of them a negative slope. "
                f"Each slope now has a prior of {ratio:g} ± {LOAD_SLOPE_DOUBT:g}, the usual peak over mean load. "
                "peak.priors replaces that."
            )
            findings.info("peak_load_priors", message)
        elif unphysical := [term for term in own["terms"] if term in RAISING and model.coefficients[term] < 0]:
            leave_out(unphysical[0], "whose sign came out negative")
        else:
            return model
