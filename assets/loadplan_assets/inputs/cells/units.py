"""From the unit of a file's column to the unit of its table. A missing unit is never guessed."""

import re
from dataclasses import replace

import numpy as np

from loadplan_assets.inputs.cells.names import (
    ENERGY,
    GAS_HEAT,
    GAS_VOLUME,
    JOULES,
    MONEY,
    POWER,
    QUANTITIES,
    SCALES,
    Heading,
    heading,
    unit_in,
    unit_words,
)
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.units import MJ_PER_M3

UNIT_HEADERS = ("unit", "units", "uom")
DTH_PER_MWH = 3.412142
DEKATHERMS = GAS_HEAT | {unit: mwh * DTH_PER_MWH for unit, mwh in ENERGY.items()}
PER_CUSTOMER = ("intensity", "uec")
"""The columns that are in kWh, or therms for gas, without saying so."""

STATED_UNIT = (
    rf"(?<![^_])(?<!per_)(?:(thousand|million|billion)_)?({'|'.join(QUANTITIES)})"
    r"(?:_(thousand|million)(?!_usd))?(?![^_])"
)


def amounts(sheet: Sheet, header: str, reading: Reading, column: str) -> np.ndarray:
    """A column's values in the unit that the name of the table's column ends with."""
    values, given, wanted = numbers(sheet, header, reading), heading(header), heading(column)
    if wanted.unit in QUANTITIES:
        unit = quantity_unit(sheet, header, reading)
        if (
            not given.unit
            and unit.unit in ENERGY | POWER
            and len({heading(name).unit for name in reading.schema.columns} & {"mw", "mwh"}) > 1
        ):
            unit = replace(unit, unit=unit.unit.removesuffix("h") + "h" * (wanted.unit in ENERGY))  # kW beside kWh
        return values * factor(sheet, header, reading, unit, wanted.unit)
    if given.unit or given.scale != 1:
        sheet.taken(reading, header, unit=f"{given.scale:,.10g} " * (given.scale != 1) + given.unit)
    if column in PER_CUSTOMER and given.unit in DEKATHERMS:
        values = values * (DEKATHERMS[given.unit] / DEKATHERMS["therms" if reading.fuel == "gas" else "kwh"])
    if wanted.unit in MONEY and given.scale == 1 and not given.per:
        values = values * _money_scale(sheet, header, reading)
    if given.unit == "percent" and wanted.unit != "percent":
        return np.where(sheet.cells[header].str.contains("%", regex=False), values, values / 100)
    return values * given.scale / wanted.scale * MONEY.get(given.unit, 1) / MONEY.get(wanted.unit, 1)


def _money_scale(sheet: Sheet, header: str, reading: Reading) -> float:
    """From a title such as "Revenue in thousands of dollars"."""
    found = re.search(r"(thousand|million)_usd|usd_(thousand|million)", "_".join(unit_words(sheet.title[:2000])))
    if not found or sheet.published:
        return 1
    scale = found[1] or found[2]
    _note_title(sheet, reading, f"column {quoted(header)} is read in {scale}s of dollars")
    return SCALES[scale]


def _note_title(sheet: Sheet, reading: Reading, reading_as: str) -> None:
    message = f"{sheet.place}: {reading_as}, as its title says."
    if all(finding.message != message for finding in reading.findings):
        reading.findings.info("unit_from_title", message, sheet.file)


def factor(sheet: Sheet, header: str, reading: Reading, given: Heading, wanted: str) -> float:
    """What turns the given unit into the wanted one. A gas study's `mwh` is a Dth, and its `mw` a Dth a day."""
    is_gas = reading.fuel == "gas" and wanted in ("mwh", "mw")
    volumes = {unit: mcf * reading.options.heat_content for unit, mcf in GAS_VOLUME.items()}
    known = GAS_HEAT | volumes if is_gas else ENERGY if wanted in ENERGY else POWER if wanted in POWER else GAS_HEAT
    # Some countries meter gas in kWh, or count electricity in joules; but so does a study of the wrong fuel.
    foreign = {unit: DEKATHERMS[unit] for unit in ENERGY} if is_gas else {}
    foreign |= {unit: gj / 3.6 for unit, gj in JOULES.items() if wanted in ENERGY and not is_gas}
    if given.unit in foreign and given.unit == unit_in(reading.options.unit or "").unit:
        known = known | foreign
    if given.unit not in known:
        unit, listed = _spelled(given.unit), ", ".join(map(_spelled, known))
        fix = ", or change the study's fuel setting" * ((given.unit in GAS_HEAT | GAS_VOLUME) != is_gas)
        fix += f'. If it really is in {unit}, set {reading.setting("unit")} = "{unit}"' * (given.unit in foreign)
        raise sheet.refusal("wrong_unit", f"column {quoted(header)} is in {unit}. Give it in one of {listed}{fix}.")
    if given.unit in volumes and "heat_content" not in reading.used:
        message = (
            f"{sheet.place}: gas volumes become dekatherms at {reading.use('heat_content'):g} Dth for each Mcf "
            f"({reading.setting('heat_content')}), or {reading.options.heat_content * MJ_PER_M3:.1f} MJ for each m³."
        )
        reading.findings.info("heat_content", message, sheet.file)
    sheet.taken(reading, header, unit=f"{given.scale:,.10g} " * (given.scale != 1) + _spelled(given.unit))
    return given.scale * known[given.unit] / (1 if is_gas else known[wanted])


def _spelled(unit: str) -> str:
    usual = {"m3": "m3", "therms": "therms", "mdth": "MDth", "mmcf": "MMcf", "kwh": "kWh", "kw": "kW"}
    return usual.get(unit, unit.upper().replace("WH", "Wh") if unit in ENERGY | POWER | JOULES else unit.title())


def quantity_unit(sheet: Sheet, header: str, reading: Reading) -> Heading:
    """The header's unit, or else that of the settings, of a column of units, or of the title."""
    own, chosen = heading(header), unit_in(reading.options.unit or "")
    if chosen.name != "value" and chosen.unit in QUANTITIES:
        unit = _spelled(chosen.unit)
        problem = f'"{reading.options.unit}" is not understood. Write "{unit}", "thousand {unit}" or "100 {unit}".'
        raise wrong_setting("unit_unknown", reading.setting("unit"), problem)
    if own.unit in QUANTITIES:
        agrees = chosen.unit == own.unit or (not chosen.unit and chosen.scale != 1)
        if agrees and (1 in (own.scale, chosen.scale) or own.scale == chosen.scale):
            reading.use("unit")
            return own if chosen.scale == 1 else replace(own, scale=chosen.scale)
        if own.scale == 1 and not sheet.published and (scale := _loose_scale(sheet.title)):
            problem = (
                f"the title speaks of {scale}s, and column {quoted(header)} does not. If the column is in {scale}s, "
                f'set {reading.setting("unit")} = "{scale} {_spelled(own.unit)}"; '
                f'otherwise set it to "{_spelled(own.unit)}".'
            )
            raise sheet.refusal("unit_unknown", problem)
        return own
    stated = (
        chosen if reading.use("unit") else unit_in(sheet.says.unit) if sheet.says.unit else _stated_unit(sheet, reading)
    )
    if stated.unit not in QUANTITIES:
        is_power = reading.name != "sales" and "sales_mwh" not in reading.schema.columns
        example = "therms" if reading.fuel == "gas" else "MW" if is_power else "MWh"
        problem = (
            f'column {quoted(header)} names no unit. Put "({example})" in its header or in a title above the table, '
            f'or set {reading.setting("unit")} = "{example}".'
        )
        raise sheet.refusal("unit_unknown", problem)
    return Heading(own.name, stated.unit, stated.per, stated.scale if own.scale == 1 else own.scale)


def _loose_scale(title: str) -> str:
    """A title's "in thousands" that does not say of what."""
    found = re.search(
        r"(?i)\(\s*(?:in )?(thousand|million)s\s*\)|\bin (thousand|million)s\s*(?:$|[.,;)])|\('?000'?s?\)", title
    )
    return "" if not found or "usd" in unit_words(title[:2000]) else (found[1] or found[2] or "thousand").lower()


def _stated_unit(sheet: Sheet, reading: Reading) -> Heading:
    columns = [header for header in sheet.headers if heading(header).name in UNIT_HEADERS]
    text = " , ".join(sheet.cells[columns[0]].unique()[:20]) if columns else sheet.title[:2000]
    words = "_".join(unit_words(text))
    found = {(unit, before or after) for before, unit, after in re.findall(STATED_UNIT, words)}
    if len(found) != 1:
        return Heading("")
    unit, size = found.pop()
    scale = SCALES.get(size, 1.0)
    if not size and _loose_scale(text):
        return Heading("")
    if not columns:
        _note_title(sheet, reading, f"values are read in {f'{scale:,.0f} ' * (scale > 1)}{unit}")
    return Heading("", unit, scale=scale)
