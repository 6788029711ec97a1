"""Temperatures, from the file's degrees or tenths of a degree to the study's unit."""

import re

import numpy as np

from loadplan_assets.inputs.cells.names import Heading, heading, slug, unit_in
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.units import TemperatureUnit

DEGREES = ("f", "c", "kelvin")
NO_READING = (-99, -99.9, 999, 999.9, 9999, 9999.9)
TENTHS = r"(?i)(\b0[.,]1|\btenths? of( a)?) ?(°|&#176;|deg|grad)"
UNITS_IN_TITLE = {
    "c": r"(?i)(°|&#176;|units: )\s?C\b|\bcelsius|\bdeg(rees?)?\.? ?C\b",
    "f": r"(?i)°\s?F\b|fahrenheit|\bdeg(rees?)?\.? ?F\b",
}


def temperature_scale(sheet: Sheet, header: str, reading: Reading, beside: Heading | None = None) -> Heading:
    """The degrees that the header names, or else the settings, the publisher, the title, `beside` or the study."""
    own, chosen, said = heading(header), unit_in(reading.options.unit or ""), unit_in(sheet.says.unit)
    own = Heading("", "kelvin") if re.search(r"._k$", slug(header)) else own
    chosen = Heading("", "kelvin") if reading.options.unit in ("K", "k") else chosen
    named = own.unit if own.unit in DEGREES else ""
    is_scale = not chosen.unit and chosen.scale != 1
    if is_scale or (chosen.unit in DEGREES and named in ("", chosen.unit)):
        reading.use("unit")
    else:
        chosen = Heading("")
    titled = [unit for unit, words in UNITS_IN_TITLE.items() if re.search(words, sheet.title[:2000])]
    titled = [
        unit.lower() for unit in re.findall(rf"\b{re.escape(header)} [^()]{{0,80}}\(([CF])\)", sheet.title)
    ] or titled
    stated = named or chosen.unit or said.unit or (titled[0] if len(titled) == 1 else "")
    unit = stated or (beside.unit if beside else reading.temperature_unit.lower())
    in_tenths = re.search(TENTHS, sheet.title[:6000]) or (beside and not stated and beside.scale == 0.1)
    in_tenths = in_tenths and not sheet.cells[header].str.contains(r"[.,]\d").any()
    scales = [each.scale for each in (own, chosen, said) if each.scale != 1]
    return Heading("", unit, scale=scales[0] if scales else 0.1 if in_tenths else 1)


def temperatures(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    return with_scale(sheet, header, reading)[0]


def with_scale(
    sheet: Sheet, header: str, reading: Reading, beside: Heading | None = None
) -> tuple[np.ndarray, Heading]:
    """The temperatures, and the degrees that they were written in."""
    given, cells = temperature_scale(sheet, header, reading, beside), sheet.cells[header]
    unit = given.unit
    for letter in ("F", "C"):
        if heading(header).unit in ("", letter.lower()) and cells.str.endswith(letter).mean() > 0.5:
            unit, cells = letter.lower(), cells.str.removesuffix(letter)
    values = numbers(sheet.with_column(header, cells.str.rstrip("°º ")), header, reading)
    known = values[(np.abs(values) < 999) & (values != -99)]
    if given.scale == 1 and unit != "kelvin" and (known % 1).any() and known.min() > 180 and known.max() < 335:
        message = (
            f"{sheet.place}: column {quoted(header)} runs from {known.min():g} to {known.max():g}, so it is in kelvin."
        )
        reading.findings.info("unit_assumed", message, sheet.file)
        unit = "kelvin"
    if given.scale == 1:
        values = np.where(np.isin(values, NO_READING), np.nan, values)
    else:  # in tenths, -99 is a cold day
        values = np.where(np.abs(values) >= 999, np.nan, np.round(values * given.scale, 9))
    size = "" if given.scale == 1 else f"{given.scale:g} "
    sheet.taken(reading, header, unit=size + ("kelvin" if unit == "kelvin" else f"°{unit.upper()}"))
    written = Heading("", unit, scale=given.scale)
    if unit == "kelvin":
        values, unit = np.round(values - 273.15, 9), "c"
    return converted(values, unit.upper(), reading.temperature_unit), written


def converted(values: np.ndarray, given: str, wanted: TemperatureUnit) -> np.ndarray:
    if (given, wanted) == ("C", "F"):
        return np.round(values * 1.8 + 32, 9)
    return np.round((values - 32) / 1.8, 9) if (given, wanted) == ("F", "C") else values
