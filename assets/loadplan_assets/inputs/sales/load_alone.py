"""A study with no sales, in which system load by calendar month is the one class."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.rows import within_months
from loadplan_assets.inputs.kinds.sums import LATE_PERIODS
from loadplan_assets.inputs.locate import LOAD_INPUTS, InputFile
from loadplan_assets.inputs.read import read_input
from loadplan_assets.inputs.reading import Reading
from loadplan_assets.libraries.calendar.timeline import STUDY_MONTHS, local_clock, month_of
from loadplan_assets.libraries.metered import energy_from_hours, metered_months
from loadplan_schemas.columns import empty, validated
from loadplan_schemas.findings import Findings, StudyError, refusal
from loadplan_schemas.settings.inputs import LoadAlone
from loadplan_schemas.tables import input_tables

CLASS = "system"
LOAD_FACTOR = 0.7
"""Mean load over the month's peak, where only peaks are given."""


def read_or_derive(files: Sequence[InputFile], reading: Reading) -> pd.DataFrame:
    """An input's table; or, for the sales of a study that has none, the monthly sums of its load."""
    options = reading.options
    if not isinstance(options, LoadAlone):
        return read_input(files, reading)
    load, sendout, system = (_load(name, files, options, reading) for name in LOAD_INPUTS)
    hourly = {company: energy_from_hours(hours, reading.timezone) for company, hours in load.groupby("company")}
    monthly = metered_months(system, sendout)
    energy = pd.DataFrame(hourly) if len(hourly) > 1 else monthly.combine_first(hourly.get("", monthly)).to_frame("")
    totals = pd.DataFrame({"energy": monthly, "peaks": system.set_index("month")["peak_mw"]})
    totals = within_months(totals.where(totals > 0), reading, totals.index.to_series())
    if energy.empty:
        energy = _from_peaks(totals["peaks"].dropna(), reading, files[-1].label).to_frame("")
    energy = within_months(energy, reading, energy.index.to_series())
    energy = _lengthened(energy, totals, _metered_peaks(load, sendout, reading.timezone), files, reading)
    whole = energy.dropna().index
    if whole.empty:
        message = (
            f"{files[0].label} stands for sales, and gives no whole month. Add more of it, or add inputs/sales.csv."
        )
        raise refusal("no_rows", message, files[0].label)
    _report_ends(energy, totals, files, reading)
    message = (
        f'The study has no sales, so its load is forecast as the one class "{CLASS}": calendar months from '
        f"{whole[0]:%Y-%m} to {whole[-1]:%Y-%m}, losses included. Add inputs/sales.csv to forecast by class."
    )
    reading.findings.info("load_alone", message, files[0].label)
    sales = energy[: whole[-1]].rename_axis(index="month", columns="company").unstack().dropna()
    rows = sales.rename("sales_mwh").reset_index().assign(**{"class": CLASS}, customers=np.nan, revenue_usd=np.nan)
    return rows[list(reading.schema.columns)]


def _load(name: str, files: Sequence[InputFile], options: LoadAlone, reading: Reading) -> pd.DataFrame:
    """Its own step reports what is noticed in it."""
    schema = input_tables()[name]
    if name not in options.load:
        return empty(schema)
    own = replace(reading, schema=schema, options=options.load[name], findings=Findings(), used=set(), sources=[])
    try:
        return validated(schema, read_input([file for file in files if file.holds == name], own))
    except StudyError as error:
        raise StudyError(finding for finding in error.findings if finding.severity == "error") from None


def _label(files: Sequence[InputFile], *inputs: str) -> str:
    """A file of the first of these inputs that the study has."""
    return next(file.label for name in inputs for file in files if file.holds == name)


def _report_ends(energy: pd.DataFrame, totals: pd.DataFrame, files: Sequence[InputFile], reading: Reading) -> None:
    """History ends with the energy that ends first, and whatever runs on beyond it would be dropped."""
    end, last = energy.dropna().index[-1], pd.concat([energy, totals]).dropna(how="all").index.max()
    if end == last:
        return
    ends = energy.apply(pd.Series.last_valid_index)
    short = ends.idxmin()
    late = (last.to_period("M") - end.to_period("M")).n
    in_totals = totals["energy"].last_valid_index() == end and not short
    file = _label(files, *(("sendout", "system") if in_totals else LOAD_INPUTS))
    subject = f'the load of "{short}"' if short else "energy"
    if ends.max() == last:
        other = f'that of "{ends.idxmax()}"'
    else:
        other = f"the {totals.loc[last].first_valid_index()} in {_label(files, 'system', 'sendout')}"
    problem = f"{file}: whole months of {subject} end in {ends[short]:%Y-%m}, and {other} in {last:%Y-%m}."
    if late <= LATE_PERIODS:
        message = f"{problem} The history ends in {end:%Y-%m}. Add the missing months when they come."
        reading.findings.warn("history_shortened", message, file)
        return
    fix = f'Add the missing months, or set {reading.setting("end")} = "{end:%Y-%m}".'
    if ends.max() > ends[short]:
        fix += f' If it has left the system, set inputs.hourly_load.exclude = ["{short}"].'
    raise refusal("classes_end_apart", f"{problem} {fix}", file)


def _metered_peaks(load: pd.DataFrame, sendout: pd.DataFrame, timezone: str) -> pd.Series:
    hours = load.groupby("hour_start_utc")["load_mw"].sum()
    of_days = sendout["sendout_mwh"].groupby(month_of(sendout["date"])).max()
    return hours.groupby(month_of(local_clock(hours.index, timezone))).max() if len(hours) else of_days


def _lengthened(
    energy: pd.DataFrame, totals: pd.DataFrame, metered_peaks: pd.Series, files: Sequence[InputFile], reading: Reading
) -> pd.DataFrame:
    """Energy that is too short to model, carried back on the system's energy or else on its peaks.

    With enough measured, estimates would only blur the fit.
    """
    measured, peaks = energy.dropna(), totals["peaks"].combine_first(metered_peaks)
    if measured.empty:
        return energy
    guides = {
        ("energy", "each zone's share"): totals["energy"].combine_first(measured.sum(axis=1)),
        ("peaks", "the load factor"): peaks * peaks.index.days_in_month,
    }
    for (name, ratio), guide in guides.items():
        given = totals[name].dropna().index
        earlier = guide[given[given < energy.first_valid_index()]]
        if earlier.empty or energy.count().max() >= STUDY_MONTHS:
            continue
        ratios = measured.div(guide.reindex(measured.index), axis=0)
        usual = ratios.groupby(ratios.index.month).mean().reindex(earlier.index.month).fillna(ratios.mean())
        if usual.isna().any(axis=None):
            continue
        energy = energy.combine_first(usual.set_axis(earlier.index).mul(earlier, axis=0))
        file = _label(files, "system", "sendout")
        message = (
            f"{file}: energy from {earlier.index[0]:%Y-%m} to {earlier.index[-1]:%Y-%m} is estimated from the system's "
            f"{name}, at {ratio} in that month of the year, because {len(measured)} measured months are too few to "
            f"model ({STUDY_MONTHS} are needed). The forecast's growth is that of the system's {name}. Add earlier "
            "load to replace the estimate."
        )
        reading.findings.warn("energy_assumed", message, file)
    return energy


def _from_peaks(peaks: pd.Series, reading: Reading, file: str) -> pd.Series:
    if len(peaks):
        message = (
            f"{file} has peaks and no energy, so energy is only a stand-in: each month's peak at a load factor "
            f"of {LOAD_FACTOR:.0%}. Rely on the peak forecast alone, or add each month's energy to the file."
        )
        reading.findings.warn("energy_assumed", message, file)
    return peaks * LOAD_FACTOR * peaks.index.days_in_month * (24 if reading.fuel == "electric" else 1)
