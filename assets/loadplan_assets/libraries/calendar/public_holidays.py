"""Public holidays, and whose apply in a time zone."""

import warnings
from datetime import date, timedelta
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from loadplan_schemas.findings import refusal
from loadplan_schemas.zones import zone_places

NERC, NONE = "NERC", "none"
NERC_HOLIDAYS = ("New Year's Day", "Memorial Day", "Independence Day", "Labor Day", "Thanksgiving Day", "Christmas Day")
EPOCH = date(1970, 1, 1).toordinal()
OBSERVED = " (observed)"
PUBLIC, OPTIONAL = "public", "optional"
REGIONS = {
    "CA-AB": "America/Edmonton Canada/Mountain",
    "CA-BC": "America/Vancouver America/Creston America/Dawson_Creek America/Fort_Nelson Canada/Pacific",
    "CA-MB": "America/Winnipeg Canada/Central",
    "CA-NB": "America/Moncton",
    "CA-NL": "America/St_Johns America/Goose_Bay Canada/Newfoundland",
    "CA-NS": "America/Halifax America/Glace_Bay Canada/Atlantic",
    "CA-NT": "America/Yellowknife America/Inuvik",
    "CA-NU": "America/Iqaluit America/Rankin_Inlet America/Resolute America/Cambridge_Bay",
    "CA-ON": "America/Toronto America/Atikokan America/Thunder_Bay Canada/Eastern",
    "CA-QC": "America/Montreal America/Blanc-Sablon",
    "CA-SK": "America/Regina America/Swift_Current Canada/Saskatchewan",
    "CA-YT": "America/Whitehorse America/Dawson Canada/Yukon",
    "AU-ACT": "Australia/Canberra Australia/ACT",
    "AU-NSW": "Australia/Sydney Australia/Broken_Hill Australia/Lord_Howe Australia/NSW",
    "AU-NT": "Australia/Darwin Australia/North",
    "AU-QLD": "Australia/Brisbane Australia/Lindeman Australia/Queensland",
    "AU-SA": "Australia/Adelaide Australia/South",
    "AU-TAS": "Australia/Hobart Australia/Tasmania",
    "AU-VIC": "Australia/Melbourne Australia/Victoria",
    "AU-WA": "Australia/Perth Australia/Eucla Australia/West",
    "GB-ENG": "Europe/London GB",
    "GB-NIR": "Europe/Belfast",
    "IN": "Asia/Calcutta",
    "JP": "Japan",
}
"""The zones that lie mostly in one region with holidays of its own, and old names that the database does not place."""


def region_of(timezone: str) -> str:
    """The region or country whose holidays a time zone has, if they are known."""
    import holidays

    places = {zone: country for zone, (country, _) in zone_places().items()} | {"US": "US"}
    places |= {zone: region for region, zones in REGIONS.items() for zone in zones.split()}
    region = places.get(timezone) or places.get(timezone.split("/")[0])
    return region if region and hasattr(holidays, region.partition("-")[0]) else NONE


def usual_weekend(region: str) -> set[int]:
    """The country's days of rest, with Monday as 0."""
    return {5, 6} if region in (NERC, NONE) else set(_known(region).weekend)


def holidays_on(days: pd.DatetimeIndex, region: str, category: str = PUBLIC) -> dict[str, np.ndarray]:
    """For each holiday, which of the days it falls or is observed on. The days are in order of time."""
    dates: dict[str, list[date]] = {}
    for year in range(days[0].year, days[-1].year + 1) if len(days) else ():
        for day, name in _in_year(region, category, year).items():
            dates.setdefault(name, []).append(day)
    numbers = days.to_numpy().astype("datetime64[D]").astype(int)
    return {name: np.isin(numbers, [day.toordinal() - EPOCH for day in falls]) for name, falls in dates.items()}


@cache
def _in_year(region: str, category: str, year: int) -> dict[date, str]:
    if region in (NERC, NONE):
        return _nerc_holidays(year) if (region, category) == (NERC, PUBLIC) else {}
    if category not in _known(region).supported_categories:
        return {}
    known = _known(region, category)
    return {day: known.get_list(day)[0].removesuffix(OBSERVED) for day in _listed(known, year)}


def _listed(known: Any, year: int) -> list[date]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # some lunar holidays are listed only so far ahead; the fixed ones go on
        known.get(date(year, 1, 1))  # a calendar works out a year when it is first asked about it
    return sorted(day for day in known if day.year == year)


@cache
def _known(region: str, category: str = PUBLIC) -> Any:
    import holidays

    country, _, part = region.partition("-")
    try:
        return holidays.country_holidays(country, subdiv=part or None, language="en_US", categories=category)
    except NotImplementedError:
        countries = holidays.list_supported_countries(include_aliases=False)
        hint = f"The regions of {country} are: {', '.join(countries[country])}." if country in countries else ""
        raise refusal(
            "unknown_holidays",
            f'study.toml, hourly.holidays = "{region}": there is no such calendar. Give a country code such as "US", '
            f'a region such as "CA-YT", "{NERC}" or "{NONE}". {hint}'.strip(),
            "study.toml",
        ) from None


def _nerc_holidays(year: int) -> dict[date, str]:
    """One that falls on a Sunday is kept on the Monday; one on a Saturday does not move."""

    def fixed(month: int, day: int) -> date:
        return date(year, month, day + (date(year, month, day).weekday() == 6))

    def first(weekday: int, month: int, from_day: int) -> date:
        return date(year, month, from_day) + timedelta((weekday - date(year, month, from_day).weekday()) % 7)

    dates = (fixed(1, 1), first(0, 5, 25), fixed(7, 4), first(0, 9, 1), first(3, 11, 22), fixed(12, 25))
    return dict(zip(dates, NERC_HOLIDAYS, strict=True))
