"""Public holidays, and the kinds of day."""

from functools import lru_cache

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import zone_places
from loadplan_schemas.findings import refusal

NERC, NONE = "NERC", "none"
DAY_TYPES = ("weekday", "saturday", "sunday")
NERC_HOLIDAYS = ("New Year's Day", "Memorial Day", "Independence Day", "Labor Day", "Thanksgiving Day", "Christmas Day")
OBSERVED = " (observed)"


def country_of(timezone: str) -> str:
    """The country code that the time zone database gives a zone, if its holidays are known."""
    import holidays

    countries = {zone: country for zone, (country, _) in zone_places().items()} | {"US": "US", "Canada": "CA"}
    country = countries.get(timezone) or countries.get(timezone.split("/")[0])
    return country if country and hasattr(holidays, country) else NONE


@lru_cache(maxsize=16)
def _public_holidays(calendar: str, first_year: int, last_year: int) -> dict[str, list[np.datetime64]]:
    import holidays

    country, _, region = calendar.upper().partition("-")
    years = range(first_year, last_year + 1)
    try:
        known = holidays.country_holidays(country, subdiv=region or None, years=years, language="en_US")
    except NotImplementedError:
        countries = holidays.list_supported_countries(include_aliases=False)
        hint = f"The regions of {country} are: {', '.join(countries[country])}." if country in countries else ""
        raise refusal(
            "unknown_holidays",
            f'study.toml, hourly.holidays = "{calendar}": there is no such calendar. Give a country code such as "US", '
            f'a region such as "CA-YT", "{NERC}" or "{NONE}". {hint}'.strip(),
            "study.toml",
        ) from None
    dates: dict[str, list[np.datetime64]] = {}
    for date in sorted(known):
        dates.setdefault(known.get_list(date)[0].removesuffix(OBSERVED), []).append(np.datetime64(date))
    return dates


def named_holidays(days: pd.DatetimeIndex, calendar: str) -> dict[str, np.ndarray]:
    """For each holiday, which of the days it falls or is observed on."""
    if calendar.lower() == NONE:
        return {}
    if calendar.upper() == NERC:
        return _nerc_holidays(days)
    dates = days.to_numpy().astype("datetime64[D]")
    known = _public_holidays(calendar, days[0].year, days[-1].year + 1)
    return {name: np.isin(dates, np.array(falls)) for name, falls in known.items()}


def _nerc_holidays(days: pd.DatetimeIndex) -> dict[str, np.ndarray]:
    """One that falls on a Sunday is kept on the Monday; one on a Saturday does not move."""
    month, day, weekday = days.month, days.day, days.day_of_week

    def fixed(in_month: int, date: int) -> np.ndarray:
        return (month == in_month) & (((day == date) & (weekday != 6)) | ((day == date + 1) & (weekday == 0)))

    def first(on_weekday: int, in_month: int, from_date: int) -> np.ndarray:
        return (month == in_month) & (weekday == on_weekday) & (day >= from_date) & (day < from_date + 7)

    rules = (fixed(1, 1), first(0, 5, 25), fixed(7, 4), first(0, 9, 1), first(3, 11, 22), fixed(12, 25))
    return dict(zip(NERC_HOLIDAYS, rules, strict=True))


def any_holiday(days: pd.DatetimeIndex, calendar: str) -> np.ndarray:
    return np.any([np.zeros(len(days), bool), *named_holidays(days, calendar).values()], axis=0)


def day_types(days: pd.DatetimeIndex, calendar: str) -> np.ndarray:
    """Each day's position in DAY_TYPES. Of the US federal holidays, only NERC's six close most workplaces."""
    closed = any_holiday(days, NERC if calendar.upper() == "US" else calendar)
    return np.where(closed, 2, np.maximum(days.day_of_week - 4, 0))
