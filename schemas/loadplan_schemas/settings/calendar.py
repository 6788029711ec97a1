"""The `[calendar]` section."""

import re
from datetime import date
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field

from loadplan_schemas.settings.section import Section

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MOST_REST_DAYS = 3
A_LEAP_YEAR = 2000
DAY = r"(?:(\d{4})-)?(\d\d?)-(\d\d?)"
SPAN = re.compile(rf"{DAY}(?:\s*(?:to|\.\.)\s*{DAY})?")


class Span(NamedTuple):
    """Both ends are included. A yearly span's dates are in a leap year, and its last may come before its first."""

    first: date
    last: date
    yearly: bool


def span_of(text: str) -> Span:
    form = 'give month and day for every year, as in "12-29 to 01-03", or whole dates, as in "2024-04-10".'
    match = SPAN.fullmatch(text.strip())
    if not match:
        raise ValueError(f'"{text}" is no date or span of dates: {form}')
    ends = match.groups()[:3], match.groups()[3:] if match[5] else match.groups()[:3]
    if bool(ends[0][0]) != bool(ends[1][0]):
        raise ValueError(f'"{text}" has a year at only one end: {form}')
    try:
        first, last = (date(int(year or A_LEAP_YEAR), int(month), int(day)) for year, month, day in ends)
    except ValueError:
        raise ValueError(f'"{text}" is not on the calendar. The month comes before the day: {form}') from None
    if last < first and (match[1] or first.month == last.month):
        raise ValueError(f'"{text}" ends before it begins.')
    return Span(first, last, not match[1])


def _closure(given: object) -> str:
    span_of(str(given))
    return str(given).strip()


def _weekend(given: object) -> object:
    if given is None:
        return None
    days = set()
    for name in map(str, given if isinstance(given, list) else [given]):
        named = [day for day in WEEKDAYS if len(name) > 2 and day.startswith(name.strip().title())]
        if not named:
            raise ValueError(f'"{name}" is no day of the week. Name the days, as in ["Friday", "Saturday"].')
        days.update(named)
    if len(days) > MOST_REST_DAYS:
        raise ValueError(f"name the days of rest, {MOST_REST_DAYS} at most, and not the working days.")
    return [day for day in WEEKDAYS if day in days]


class CalendarSettings(Section):
    """The territory's own days off. For its public holidays, see `hourly.holidays`."""

    weekend: Annotated[list[str] | None, BeforeValidator(_weekend)] = Field(
        None,
        description='The weekly days of rest, such as `["Friday"]`. The default is the country\'s, unless hourly load '
        "shows others.",
    )
    closures: list[Annotated[str, BeforeValidator(_closure)]] = Field(
        default_factory=list,
        description='Days on which workplaces close, besides public holidays: `"12-29 to 01-03"` or `"08-15"` for '
        'every year, and `"2024-04-10 to 2024-04-12"` for one.',
    )
