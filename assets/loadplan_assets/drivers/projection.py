"""Monthly drivers after the forecast's origin."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadplan_assets.drivers.extension import extension, grown, trend_growth
from loadplan_assets.drivers.history import options_for
from loadplan_assets.drivers.territory import Drivers, check_names, file_drivers, geometric_driver, geometric_order
from loadplan_assets.libraries.paths.jumps import check_join
from loadplan_assets.libraries.paths.monthly import (
    Floats,
    Periods,
    compounded,
    first_change,
    month_serials,
    serial_text,
    smooth_months,
)
from loadplan_schemas.findings import Findings, did_you_mean, refusal

SAME_HISTORY = 1e-4


@dataclass(frozen=True)
class Projection:
    """A driver's forecast months, how many of them the file gives, and what is assumed for the rest."""

    values: Floats
    months_given: int
    assumption: str


def monthly_forecast(
    history: pd.DataFrame,
    economics: pd.DataFrame,
    scenario_economics: pd.DataFrame,
    months: pd.DatetimeIndex,
    drivers: Drivers,
    findings: Findings,
) -> pd.DataFrame:
    """History as it stands, then each driver's growth setting, or else its file values and their extension."""
    check_names(economics, drivers)
    past = {name: history[name].to_numpy() for name in history.columns.drop("month")}
    _check_history(past, economics, scenario_economics, drivers, findings)
    origin = int(month_serials(months)[0]) - 1
    study = file_drivers(economics, drivers)
    scenario = file_drivers(_with_other_areas(scenario_economics, economics), drivers)
    periods = {
        name: _joined(name, own, scenario.get(name, own), origin, findings)
        for name, own in study.items()
        if name in past
    }

    def projected(name: str, own: Periods) -> Projection:
        return _project(name, own, past[name], origin, len(months), options_for(name, drivers).extend)

    plans = {name: projected(name, own) for name, own in periods.items()}
    rates = {name: rate for name in past if (rate := options_for(name, drivers).growth) is not None}
    changed = [name for name, own in periods.items() if not np.array_equal(own.value, study[name].value)]
    usual = {name: projected(name, study[name]).values for name in changed}
    plans |= {name: _from_its_date(plans[name], usual[name], periods[name], origin) for name in changed}
    _report_overridden([name for name in changed if name in rates and name in scenario], findings)
    for name in (name for name, plan in plans.items() if plan.months_given and name not in rates):
        check_join(name, np.r_[past[name], plans[name].values], len(history), "economics", findings)
    if "population" in changed:
        change = plans["population"].values / usual["population"]
        left = {
            name: plan for name, plan in plans.items() if name not in scenario or scenario[name].last_month <= origin
        }
        plans |= _following_population("The scenario's population", change, left, drivers, findings)
    future = {name: plan.values for name, plan in plans.items()}
    for name in rates.keys() & plans.keys():
        future[name] = grown(past[name][-1], origin, compounded(rates[name], len(months)), periods[name])
    if "population" in rates:
        change = future["population"] / plans["population"].values
        moved = _following_population("drivers.population.growth", change, plans, drivers, findings)
        future |= {name: plan.values for name, plan in moved.items()}
    for name in geometric_order(drivers):
        product = geometric_driver(name, drivers[name].geometric or {}, future)
        future[name] = past[name][-1] * compounded(rates[name], len(months)) if name in rates else product
    _report(plans, rates, origin, findings)
    columns = {name: np.r_[past[name], future[name]] for name in past}
    return pd.DataFrame({"month": np.r_[history["month"].to_numpy(), months.to_numpy()], **columns})


def _check_history(
    past: dict[str, Floats], economics: pd.DataFrame, scenario: pd.DataFrame, drivers: Drivers, findings: Findings
) -> None:
    for name in sorted(set(scenario["driver"]) - set(economics["driver"])):
        message = f"""The scenario's economics has "{name}", which the study's lacks, so no model uses it."""
        findings.warn("scenario_driver_unused", f"{message} {did_you_mean(name, past)}", "economics")
    for name in drivers.keys() - past.keys():
        message = f'study.toml, drivers.{name}: "{name}" has no history. Add its past values to economics.'
        raise refusal("driver_without_history", message, "study.toml")


def _with_other_areas(scenario: pd.DataFrame, study: pd.DataFrame) -> pd.DataFrame:
    """The scenario's rows, and the study's for the same drivers and periods in the areas that it leaves out."""
    if (scenario["area"] == "").all():
        return scenario
    by_area = scenario[scenario["area"] != ""]

    def shared(columns: list[str]) -> np.ndarray:
        return pd.MultiIndex.from_frame(study[columns]).isin(pd.MultiIndex.from_frame(by_area[columns]))

    others = shared(["driver", "month"]) & ~shared(["driver", "area"]) & (study["area"] != "")
    return pd.concat([scenario, study[others & ~study["driver"].isin(scenario["driver"][scenario["area"] == ""])]])


def _joined(name: str, study: Periods, scenario: Periods, origin: int, findings: Findings) -> Periods:
    """The study's past, then the scenario's future, rescaled if its latest past value is not the study's."""
    past, overlap = study.where(study.start <= origin), scenario.where(scenario.start <= origin)
    future = scenario.where(scenario.start > past.last_month)
    if len(overlap):
        overlap = overlap.where(
            (overlap.start >= past.start[0]) & (overlap.start + overlap.length <= past.last_month + 1)
        )
    if len(overlap) and overlap.value[-1]:
        monthly = smooth_months(past, trend_growth(past))
        factor = monthly[overlap.start[-1] - past.start[0] :][: overlap.length[-1]].mean() / overlap.value[-1]
        if abs(factor - 1) > SAME_HISTORY:
            message = (
                f"The scenario's {name} differs from the study's in {serial_text(overlap.start[-1])}. History is the "
                f"study's, and the scenario's growth is chained on to it: its values are multiplied by {factor:.4g}."
            )
            findings.warn("scenario_history_differs", message, "economics")
            future = future.scaled(factor)
    return past.then(future)


def _project(
    name: str, periods: Periods, history: Floats, origin: int, months: int, rule: float | str | None
) -> Projection:
    """Carry on from the last month of history, keeping the mean of each period that the file gives."""
    if periods.last_month <= origin:
        elapsed = origin - periods.last_month
        level = history[-1 - elapsed] if elapsed < len(history) else history[0]
        path, words = extension(name, periods, level, elapsed + months, rule)
        path = np.r_[level, path][elapsed:]
        return Projection(path[1:] * (history[-1] / path[0] if path[0] else 1.0), 0, words)
    given = smooth_months(_after_origin(periods, history, origin), trend_growth(periods))[1:]
    rest, words = extension(name, periods, given[-1], max(months - len(given), 0), rule)
    return Projection(np.r_[given, rest][:months], len(given), words)


def _from_its_date(plan: Projection, usual: Floats, periods: Periods, origin: int) -> Projection:
    """Smoothing must not carry a scenario's change back into the months before it."""
    months, future = origin + 1 + np.arange(len(usual)), periods.where(periods.start > origin)
    starts = first_change(future, usual, months) if len(future) else origin
    return replace(plan, values=np.where(months < starts, usual, plan.values))


def _after_origin(periods: Periods, history: Floats, origin: int) -> Periods:
    """The origin's month and what the file gives after it. A period that spans the origin keeps its whole mean."""
    later = periods.where(periods.start + periods.length > origin + 1)
    start, length, value = later.start.copy(), later.length.copy(), later.value.copy()
    if (elapsed := origin + 1 - start[0]) > 0:
        value[0] = (value[0] * length[0] - history[-elapsed:].sum()) / (length[0] - elapsed)
        start[0], length[0] = origin + 1, length[0] - elapsed
    return Periods(np.r_[origin, start], np.r_[1, length], np.r_[history[-1], value])


def _following_population(
    cause: str, change: Floats, plans: dict[str, Projection], drivers: Drivers, findings: Findings
) -> dict[str, Projection]:
    """More people bring households, and jobs and output wherever those are only extended at their trend."""
    since_origin, moved = np.r_[1.0, change], {}
    for name, plan in plans.items():
        options = options_for(name, drivers)
        kind = options.source or name
        by_trend = options.extend in (None, "trend") and plan.months_given < len(change)
        if options.growth is None and (kind == "households" or (kind in ("employment", "gdp") and by_trend)):
            start = 0 if kind == "households" else plan.months_given
            factor = np.r_[np.ones(start), since_origin[start + 1 :] / since_origin[start]]
            moved[name] = replace(plan, values=plan.values * factor)
    if moved:
        message = f"{cause} also moves {', '.join(moved)} in proportion. Give a driver its own growth to set it apart."
        findings.info("drivers_follow_population", message)
    return moved


def _report_overridden(names: list[str], findings: Findings) -> None:
    for name in names:
        message = f"The scenario's economics has no effect on {name}, as drivers.{name}.growth replaces its future."
        findings.warn("scenario_file_overridden", f"{message} Set drivers.{name}.extend instead.", "economics")


def _report(plans: dict[str, Projection], rates: dict[str, float], origin: int, findings: Findings) -> None:
    extended = [
        f"{name} from {serial_text(origin + plan.months_given + 1)} {plan.assumption}"
        for name, plan in plans.items()
        if name not in rates and plan.months_given < len(plan.values)
    ]
    if extended:
        message = f"economics ends before the forecast does, and is extended: {'; '.join(extended)}."
        findings.info("driver_extended", f"{message} Add later values, or set drivers.NAME.growth.", "economics")
    if rates:
        listed = ", ".join(f"{name} {rate:.2%}" for name, rate in rates.items())
        findings.info("driver_growth_set", f"Yearly growth is set from {serial_text(origin + 1)}: {listed}.")
