"""The command that hands a forecast over as files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from loadplan.cli.arguments import HERE, Scenarios, StudyPath
from loadplan.cli.console import say
from loadplan.cli.filing import warn_if_stale
from loadplan.layout import database_path, study_folder
from loadplan_schemas.findings import did_you_mean, refusal

if TYPE_CHECKING:
    import pyarrow as pa

WEATHER_YEARS = "weather_year_hours"


def export(
    study: StudyPath = HERE,
    table: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help=f"Any table, hourly_local, hourly_by_day or {WEATHER_YEARS}. May be repeated."
        ),
    ] = None,
    form: Annotated[
        Literal["xlsx", "csv", "parquet"] | None, typer.Option("--format", help="Default: csv with --table, else xlsx.")
    ] = None,
    scenario: Scenarios = None,
    vintage: Annotated[str | None, typer.Option(metavar="NAME", help="Export a frozen vintage.")] = None,
    to: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Default: the study's output folder.")] = None,
    year: Annotated[
        int | None,
        typer.Option("--year", metavar="YEAR", help=f"For {WEATHER_YEARS}: the forecast year to run in each weather."),
    ] = None,
    shift_days: Annotated[
        int, typer.Option(metavar="N", help="With --year: also move each year's weather up to N days either way.")
    ] = 0,
    simulated: Annotated[
        int, typer.Option(metavar="N", help="With --year: use N simulated years in place of past ones.")
    ] = 0,
) -> None:
    """Write the workbook, with live formulas; or tables as CSV or Parquet."""
    from loadplan.exports.export import export_files, export_parts
    from loadplan.store.reading import built_scenarios, reading
    from loadplan.vintages.opening import vintage_database

    folder, tables = study_folder(study), [name for name in table or () if name != WEATHER_YEARS]
    form, target = form or ("csv" if table else "xlsx"), to or database_path(folder).parent / (vintage or "")
    _check_weather_years(WEATHER_YEARS in (table or ()), year, bool(shift_days or simulated), vintage)
    if tables or not table:
        with reading(vintage_database(folder, vintage) if vintage else database_path(folder)) as db:
            built = built_scenarios(db)
            for name in set(scenario or ()) - set(built):
                raise refusal("unknown_scenario", f'There is no built scenario "{name}". {did_you_mean(name, built)}')
            scenarios = [name for name in built if not scenario or name in scenario]
            if not vintage:
                warn_if_stale(folder, scenarios)
            for path in export_files(db, target, form, tables, scenarios):
                say(f"Wrote {path}")
    if year is not None:
        say(f"Running {year} in each weather year. Each takes about a second for each company.")
        parts = _weather_years(folder, year, list(dict.fromkeys(scenario or ["base"])), shift_days, simulated)
        for path in export_parts(target, WEATHER_YEARS, form, parts, f"The hours of {year} in each weather year."):
            say(f"Wrote {path}")


def _check_weather_years(asked: bool, year: int | None, varied: bool, vintage: str | None) -> None:
    if asked and year is None:
        raise refusal("invalid_option", f"{WEATHER_YEARS} is for one forecast year. Name it, as in --year 2030.")
    if not asked and (year is not None or varied):
        message = f"--year, --shift-days and --simulated go only with --table {WEATHER_YEARS}. Add it, or remove them."
        raise refusal("invalid_option", message)
    if asked and vintage:
        message = f"{WEATHER_YEARS} runs the study again. Copy the folder study out of the vintage, and export that."
        raise refusal("invalid_option", message)


def _weather_years(
    folder: Path, year: int, scenarios: list[str], shift_days: int, simulated: int
) -> Iterator["pa.Table"]:
    """Hours are stamped as in every other export. Only several scenarios need a column to tell them apart."""
    import pyarrow as pa

    from loadplan.exports.weather_years import weather_year_hours

    for scenario in scenarios:
        for hours in weather_year_hours(folder, year, scenario, shift_days, simulated, say):
            rows = hours.assign(hour_start_utc=hours["hour_start_utc"].dt.tz_convert(None).dt.as_unit("us"))
            if len(scenarios) > 1:
                rows.insert(0, "scenario", scenario)
            yield pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata()
