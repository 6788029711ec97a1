"""The SAE variables of history, and the calibration that every scenario shares."""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.keys import check_keys, class_pairs, keys_for
from loadplan_assets.libraries.classes.names import SECTORS, sector_of, technology_of
from loadplan_assets.sae_indices.calibration import calibrated, observed_use, yearly_degree_days
from loadplan_assets.sae_indices.indices import (
    Assumptions,
    SaeClass,
    by_end_use,
    class_multipliers,
    class_settings,
    end_uses_of,
    sae_rows,
    share_rows,
)
from loadplan_assets.sae_indices.outlook import own_keys
from loadplan_schemas.columns import class_label, empty
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.tables.end_use import END_USE_SHARE_HISTORY, SAE_CALIBRATION, SAE_HISTORY, SAE_WEIGHTS
from loadplan_schemas.units import Fuel

SLIGHT_SEASON = 0.02
"""A season with less than this share of the degree days needs no end use."""
LARGE_FACTOR = 2.0
ClassWeather = Callable[[str, str], pd.DataFrame]
Tables = tuple[pd.DataFrame, ...]
HISTORY_TABLES = (SAE_HISTORY, SAE_CALIBRATION, SAE_WEIGHTS, END_USE_SHARE_HISTORY)


def no_history() -> Tables:
    return tuple(empty(schema) for schema in HISTORY_TABLES)


def history_tables(
    paths: Assumptions,
    sales: pd.DataFrame,
    prices: pd.DataFrame,
    weather_of: ClassWeather,
    standard_base: float,
    fuel: Fuel,
    findings: Findings,
) -> Tables:
    """The tables of `HISTORY_TABLES`."""
    _check_settings(paths, class_pairs(sales))
    base_month = _base_month(paths)
    classes, variables, weights, shares = [], [], [], []
    for (company, name), sector in _sectors(paths, class_pairs(sales), findings).items():
        rows, weather = sales[(sales["company"] == company) & (sales["class"] == name)], weather_of(company, name)
        own = _uncalibrated(company, name, sector, base_month, rows, weather, standard_base, paths)
        multipliers, raw = class_multipliers(own, paths, prices), end_uses_of(own, paths)
        use = observed_use(rows, own.per_customer, fuel)
        own = calibrated(own, sae_rows(own, raw, multipliers, paths.months, weather), use, paths.sae.calibration)
        classes.append(own)
        uses = end_uses_of(own, paths)
        variables.append(sae_rows(own, uses, multipliers, paths.months, weather))
        shares.append(share_rows(own, uses, paths.months, paths.months.isin(weather.index)))
        for (group, end_use), path in by_end_use(raw, seasonal=False).items():
            intensity = path[own.base_year(paths.months)].mean()
            weights.append((company, name, group, end_use, intensity, intensity * own.factor(group)))
    if not classes:
        return no_history()
    _report(classes, paths, findings)
    _report_stretched(classes, paths, findings)
    _report_missing_groups(classes, paths, fuel, findings)
    calibration = pd.DataFrame(map(asdict, classes)).rename(columns={"name": "class"})
    return (
        pd.concat(variables),
        calibration,
        pd.DataFrame(weights, columns=list(SAE_WEIGHTS.columns)),
        pd.concat(shares),
    )


def _check_settings(paths: Assumptions, classes: list[tuple[str, str]]) -> None:
    known, sae = {key for pair in classes for key in keys_for(*pair)}, paths.sae
    check_keys("sae.classes", sae.classes, known, "class")
    check_keys("sae.elasticities", sae.elasticities, known | set(SECTORS), "class")
    check_keys("sae.groups", sae.groups, (item.end_use for item in paths.equipment), "end use")
    steady = [key for item in paths.equipment if item.group in ("light", "other") for key in own_keys(item)]
    check_keys("sae.monthly_multipliers", sae.monthly_multipliers, steady, "lighting or other end use")


def _base_month(paths: Assumptions) -> pd.Timestamp:
    """The base year's January; in a history with no whole calendar year, the start of its last twelve months."""
    januaries = {month.year: month for month in paths.months[:-11] if month.month == 1}
    if (year := paths.sae.base_year) is None:
        return januaries[max(januaries)] if januaries else paths.months[-12:][0]
    if year not in januaries:
        choices = f"Choose from {min(januaries)} to {max(januaries)}" if januaries else "Remove it"
        problem = f"history and its drivers do not cover that year. {choices}."
        raise wrong_setting("base_year", f"sae.base_year = {year}", problem)
    return januaries[year]


def _sectors(paths: Assumptions, classes: list[tuple[str, str]], findings: Findings) -> dict[tuple[str, str], str]:
    given, sectors = {item.sector for item in paths.equipment}, {}
    for company, name in classes:
        chosen = class_settings(company, name, paths.sae).sector
        sector = chosen or sector_of(name)
        if sector in given:
            sectors[company, name] = sector
        elif chosen != "none" and (chosen or _named_alone(company, name, paths)):
            fix = f"Add {sector} rows to end_uses." if sector else f'Set sae.classes.{name}.sector = "commercial".'
            problem = f'"{class_label(company, name)}" has SAE settings but no end uses. {fix}'
            raise wrong_setting("class_without_end_uses", "sae", problem)
    for sector in sorted(given - set(sectors.values())):
        message = (
            f'No class takes the {sector} end uses. To give them to one, set sae.classes.NAME.sector = "{sector}".'
        )
        findings.warn("sector_unused", message, "end_uses")
    return sectors


def _named_alone(company: str, name: str, paths: Assumptions) -> bool:
    return bool({name, class_label(company, name)} & {*paths.sae.classes, *paths.sae.elasticities})


def _uncalibrated(
    company: str,
    name: str,
    sector: str,
    base_month: pd.Timestamp,
    sales: pd.DataFrame,
    weather: pd.DataFrame,
    standard_base: float,
    paths: Assumptions,
) -> SaeClass:
    options, customers = class_settings(company, name, paths.sae), sales["customers"][sales["customers"] > 0]
    if options.per_customer and customers.empty:
        problem = f'"{class_label(company, name)}" is per_customer, but sales has no customers.'
        raise wrong_setting("no_customers", "sae.classes", f"{problem} Add them, or remove the setting.")
    per_customer = not customers.empty if options.per_customer is None else options.per_customer
    heating = next(base for base in (options.heating_base, paths.sae.heating_base, standard_base) if base is not None)
    cooling = next(base for base in (options.cooling_base, paths.sae.cooling_base, standard_base) if base is not None)
    hdd = yearly_degree_days(weather[f"hdd_{heating:g}"], base_month)
    cdd = yearly_degree_days(weather[f"cdd_{cooling:g}"], base_month)
    cooling_share = cdd / (hdd + cdd) if cdd else 0.0
    latest = np.nan if customers.empty else customers.iloc[-1]
    return SaeClass(
        company, name, sector, base_month, per_customer, heating, cooling, hdd, cdd, cooling_share, 1, 1, 1, latest
    )


def _report(classes: list[SaeClass], paths: Assumptions, findings: Findings) -> None:
    listed = ", ".join(
        class_label(own.company, own.name) + ("" if own.name == own.sector else f" (as {own.sector})")
        for own in classes
    )
    scaled = (
        "as given" if paths.sae.calibration == "none" else "scaled to observed use by the factors in sae_calibration"
    )
    message = (
        f"SAE variables are built for {listed}, with base year {classes[0].base_month.year} and intensities {scaled}."
    )
    findings.info("sae_calibrated", message, "end_uses")
    if split := sorted({item.end_use for item in paths.equipment if item.group == "heat_and_cool"}):
        message = (
            f"The use of {', '.join(split)} is split between heating and cooling by degree days "
            f"({classes[0].cooling_share:.0%} cooling). To set the split, give NAME_heating and NAME_cooling rows."
        )
        findings.info("heat_pump_split", message, "end_uses")


def _report_stretched(classes: list[SaeClass], paths: Assumptions, findings: Findings) -> None:
    """A large factor also multiplies the growth of heat pumps and vehicles, whose unit consumption is usually known."""
    stretched = [
        f"{class_label(own.company, own.name)} {item.end_use} by {factor:.2f}"
        for own in classes
        for item in paths.equipment
        if own.per_customer and own.sector == item.sector == "residential"
        if technology_of(item.end_use) and item.saturation.any()
        if not 1 / LARGE_FACTOR < (factor := own.factor(item.group.removesuffix("_and_cool"))) < LARGE_FACTOR
    ]
    if stretched:
        message = (
            f"Calibration multiplies the use, and the growth, of {', '.join(stretched)}. Bring the group's other "
            'end uses closer to the territory with end_use_survey, or set sae.calibration = "total".'
        )
        findings.warn("sae_large_factor", message, "end_uses")


def _report_missing_groups(classes: list[SaeClass], paths: Assumptions, fuel: Fuel, findings: Findings) -> None:
    """A group that the climate calls for, and that no end use's name places there."""
    for own in classes:
        groups = {item.group for item in paths.equipment if item.sector == own.sector}
        wanted = {"heat": own.base_year_hdd, "cool": own.base_year_cdd * (fuel == "electric")}
        for group, degree_days in wanted.items():
            if degree_days > SLIGHT_SEASON * sum(wanted.values()) and not groups & {group, "heat_and_cool"}:
                message = (
                    f"end_uses has no {own.sector} {group}ing, so X{group.title()} is 0 and efficiency does not reach "
                    f'that load. Add its rows, or place an end use there with sae.groups.NAME = "{group}".'
                )
                findings.warn("end_use_group_missing", message, "end_uses")
