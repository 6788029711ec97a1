"""The clock that a text names. A clock is a zone's name, `standard`, or a fixed number of minutes ahead of UTC."""

import re

from loadplan_schemas.zones import zone_names

Clock = str | int
STANDARD = "standard"
STANDARD_OFFSETS = {"n": -3.5, "a": -4, "e": -5, "c": -6, "m": -7, "p": -8, "ak": -9, "h": -10, "ae": 10, "nz": 12}
OFFSETS = {
    **{"z": 0, "utc": 0, "gmt": 0, "cet": 60, "cest": 120, "eet": 120, "eest": 180, "jst": 540},
    **{f"{zone}st": int(hours * 60) for zone, hours in STANDARD_OFFSETS.items()},
    **{f"{zone}dt": int(hours * 60) + 60 for zone, hours in STANDARD_OFFSETS.items()},
}
REGIONS = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
}
PREVAILING = {
    **{f"{name[0]}{words}": zone for name, zone in REGIONS.items() for words in ("pt", f"st/{name[0]}dt")},
    **dict.fromkeys(("cet", "cet/cest"), "Europe/Brussels"),
    **dict.fromkeys(("eet", "eet/eest"), "Europe/Athens"),
    "gmt/bst": "Europe/London",
}
WORDS = "|".join(sorted({*PREVAILING, *OFFSETS} - {"z"}, key=len, reverse=True)).upper()
NAMED = re.compile(
    r"(?<![A-Za-z])(?:(?:UTC|GMT) ?(?P<offset>[-+−] ?\d\d?(?::?\d\d|\.\d+)?)|(?P<zone>[A-Z][a-z]+(?:/[A-Za-z_-]+)+)"
    rf"|(?P<word>{WORDS})|(?i:(?P<region>(?<!australian ){'|'.join(REGIONS)}) (?P<kind>standard |prevailing |)time)"
    r"|(?P<standard>LST|(?i:standard[ _]time))|(?P<local>(?i:local[ _]time)))(?![A-Za-z])"
)
LABELLED = r"(?i)(?<!local )\b(?:time[ _]?zone|(?:utc|gmt)[ _]offset)(?P<seconds>_seconds)?[\s:=]+(?P<value>[^\s;]+)"
MOMENT = r"\d:\d\d(:\d\d)? ?([AaPp]\.?[Mm]\.?)? ?\(?[A-Z]{3,4}\b(?![-+])|\d ?(UTC|GMT)"


def clock_named(text: str) -> Clock | None:
    """The one clock that a header or a sentence names; None if it names none, or several."""
    clocks = {_clock(found) for found in NAMED.finditer(text)} - {None}
    named = clocks - {STANDARD, "local"}
    if len(named) == 1 and not (named == {0} and clocks != named):  # "local time, converted from UTC"
        return named.pop()
    return STANDARD if STANDARD in clocks and not named else None


def clock_in_cell(cell: str) -> Clock | None:
    """What a column of time zones holds: `EDT`, `America/Chicago`, `-5` or `-05:00`."""
    if re.fullmatch(r"[-+−]?\d\d?(:?\d\d|\.\d+)?", cell):
        return _minutes(cell) if abs(_minutes(cell)) <= 14 * 60 else None
    return OFFSETS[cell.lower()] if cell.lower() in OFFSETS else clock_named(cell)


def clock_in_title(title: str, header: str) -> Clock | None:
    """What the lines above a table say of this column, or else under "Time zone", or else anywhere."""
    title = re.sub(MOMENT, "", title[:4000])  # when the file was made
    if own := re.search(rf"(?<!\w){re.escape(header)} (?:in|is in|is) (?=(.*))", title):
        first_named = NAMED.match(own[1])
        if first_named and first_named[0].lower() != "local time":
            return _clock(first_named)
    if labelled := re.search(LABELLED, title):
        first = labelled["value"]
        if labelled["seconds"] and re.fullmatch(r"-?\d{1,5}", first):
            return int(first) // 60
        if not re.fullmatch("[A-Za-z]+", first) and (clock := clock_in_cell(first)) is not None:
            return clock
    return clock_named(title)


def clock_words(clock: Clock) -> str:
    if isinstance(clock, str):
        return "local standard time all year" if clock == STANDARD else f"{clock} local time"
    return f"UTC{'-' if clock < 0 else '+'}{abs(clock) // 60}:{abs(clock) % 60:02d} all year" if clock else "UTC"


def _clock(found: re.Match[str]) -> Clock | None:
    if found["offset"]:
        return _minutes(found["offset"])
    if found["zone"]:
        return found["zone"] if found["zone"] in zone_names() else None
    if found["word"]:
        return PREVAILING.get(found["word"].lower()) or OFFSETS[found["word"].lower()]
    if found["region"]:
        region = found["region"].lower()
        return OFFSETS[f"{region[0]}st"] if found["kind"].lower() == "standard " else REGIONS[region]
    return STANDARD if found["standard"] else "local"


def _minutes(offset: str) -> int:
    digits = offset.lstrip("-+− ")
    hours, minutes = (digits[:-2].rstrip(":"), digits[-2:]) if len(digits) > 2 and "." not in digits else (digits, "0")
    return round(float(hours) * 60 + int(minutes)) * (-1 if offset[0] in "-−" else 1)
