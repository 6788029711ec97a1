"""Picks a state, utility, zone, sheet or series from a file that holds many."""

import difflib
from collections.abc import Iterable, Mapping

from loadplan_assets.inputs.cells.names import squashed
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.parts import is_part
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import state_names
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.findings import refusal, some

MOST_LISTED = 70


def choose(reading: Reading, key: str, choices: Mapping[str, Iterable[str]], file: str) -> list[str]:
    """The choices that the setting `key` names. Each is given with the other names that it goes by."""
    wanted = reading.use(key)
    listing = some([f'"{choice}"' for choice in choices], MOST_LISTED)
    if not wanted:
        if len(choices) > 1:
            message = (
                f"{file} holds more than one {key}. In study.toml, set {reading.setting(key)} to one of: {listing}."
            )
            raise refusal("choice_needed", message, file)
        return list(choices)
    names = {choice: {squashed(name) for name in (choice, *others)} for choice, others in choices.items()}
    chosen = []
    for name in wanted:
        found = [choice for choice in choices if squashed(name) in names[choice]]
        if not found:
            spelled = {each: choice for choice in choices for each in names[choice]}
            near = difflib.get_close_matches(squashed(name), spelled, n=1, cutoff=0.7)
            hint = f'Did you mean "{spelled[near[0]]}"? ' if near else ""
            message = f'{reading.setting(key)} = "{name}": {file} has no such {key}. {hint}It holds: {listing}.'
            raise refusal("unknown_choice", message, file)
        chosen += found
    return list(dict.fromkeys(chosen))


def rows_of(sheet: Sheet, reading: Reading, key: str, header: str) -> Sheet:
    """The rows whose cell in this column is chosen."""
    cells = sheet.cells[header]
    spellings: dict[str, list[str]] = {}
    for value in sorted(cells[cells != ""].unique()):
        spellings.setdefault(squashed(value), []).append(value)
    if not spellings:
        return sheet
    choices = {first: state_names(first) if key == "state" else () for first, *_ in spellings.values()}
    chosen = [value for choice in choose(reading, key, choices, sheet.file) for value in spellings[squashed(choice)]]
    return sheet.with_cells(sheet.cells[cells.isin(chosen)])


def zone_key(reading: Reading) -> str:
    """The setting that picks load zones: those in `zone` are summed, and those in `utility` become companies."""
    return "utility" if reading.options.utility and not reading.options.zone else "zone"


def series_among(reading: Reading, choices: Mapping[str, Iterable[str]]) -> list[str]:
    """All the drivers or shapes, unless `series` picks some. A scenario's own file need not have those it names."""
    known = {squashed(name) for choice, others in choices.items() for name in (choice, *others)}
    wanted = {squashed(name) for name in reading.options.series}
    if not wanted or (reading.replacement and not wanted <= known):
        return list(choices)
    return choose(reading, "series", choices, reading.sources[0][0])


def selected(sheet: Sheet, reading: Reading) -> Sheet:
    """A plain table's rows for the chosen state and, where one is set, the chosen utility or area."""
    if sheet.published:
        return sheet
    for key, column in (("state", "state"), ("utility", "company"), ("area", "area")):
        header = Columns(sheet, reading).peek(column)
        if key == "area" and not header and reading.options.area:
            header = next(filter(is_part, sheet.headers), None)
        must_choose = key == "state" and reading.name in ("sales", "economics", "solar")
        if header and (must_choose or getattr(reading.options, key)):
            sheet = rows_of(sheet, reading, key, header)
            if key == "state" and sheet.cells[header].nunique() == 1:
                sheet = sheet.with_cells(sheet.cells.drop(columns=header))
    return sheet
