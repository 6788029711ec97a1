"""Which hourly method a study gets, and which shape each class follows."""

import pandas as pd

from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.public_holidays import NONE
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.hourly import HourlyMethod, HourlySettings
from loadplan_schemas.units import Fuel


def choose_method(
    hourly: HourlySettings, fuel: Fuel, *, system_load: bool, class_load: bool, findings: Findings
) -> HourlyMethod | None:
    """None where the study can have no hours."""
    if fuel == "gas":
        _refuse_settings(hourly, "a gas study has no hours. Remove [hourly].")
        return None
    has_shapes = class_load or bool(hourly.shapes)
    method = hourly.method or ("class_shapes" if hourly.shapes or (class_load and not system_load) else "splines")
    if method == "class_shapes" and not has_shapes:
        _refuse_settings(hourly, "class shapes need inputs/class_load.csv, or hourly.shapes and inputs/shapes.csv.")
    if method != "class_shapes" and hourly.shapes:
        _refuse_settings(hourly, f'shapes has no effect with method = "{method}". Remove one of them.')
    if method != "class_shapes" and not system_load:
        _refuse_settings(hourly, "there is no hourly load up to the end of sales. Add inputs/hourly_load.csv.")
        findings.info("no_hourly_load", "No hours are forecast. inputs/hourly_load.csv would enable them.")
        return None
    if method != "class_shapes" and class_load and not hourly.method:
        findings.info(
            "class_load_unused",
            'Hours follow the system\'s load. Set hourly.method = "class_shapes" to build them from class_load.',
        )
    return method


def _refuse_settings(hourly: HourlySettings, reason: str) -> None:
    if hourly.model_fields_set:
        raise refusal("hourly_settings", f"study.toml, [hourly]: {reason}", "study.toml")


def report_old_load(last_load: pd.Timestamp, last_sales: pd.Timestamp, findings: Findings) -> None:
    if (years := (last_sales - last_load).days / 365.25) > 1:
        findings.info(
            "hourly_load_old",
            f"hourly_load ends {years:.1f} years before sales do, so the day's shape and any measured losses are those "
            "of that time. Later load would bring them up to date.",
        )


def report_no_holidays(calendar: Calendar, hourly: HourlySettings, timezone: str, findings: Findings) -> None:
    if calendar.holidays == NONE and not hourly.holidays:
        findings.info(
            "no_holidays",
            f"The time zone {timezone} names no country, so the hourly model has no holidays. "
            'Set hourly.holidays, as in "US".',
        )


def for_each_company(class_load: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """Load research that names no company serves that class of every company that has none of its own."""
    given = set(class_load[["company", "class"]].drop_duplicates().itertuples(index=False, name=None))
    lacking = [key for key in classes[["company", "class"]].itertuples(index=False, name=None) if key not in given]
    served = [(company, name) for company, name in lacking if ("", name) in given]
    shared = (class_load["company"] == "") & class_load["class"].isin(classes.loc[classes["company"] != "", "class"])
    copies = [class_load[shared & (class_load["class"] == name)].assign(company=company) for company, name in served]
    return pd.concat([class_load[~shared], *copies])
