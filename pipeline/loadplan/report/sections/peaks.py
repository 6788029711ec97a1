"""Seasonal peaks, when they fall, and the peaks of rarer years."""

from collections.abc import Iterable, Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import Outlook
from loadplan.report.sections import companies
from loadplan.report.source import Source, once
from loadplan.report.wording import clock_hour, day, decimals_for, figures, sentence, words
from loadplan_schemas.tables.uncertainty import RETURN_PERIODS

RARITIES = dict(zip((2, *RETURN_PERIODS), (charts.BLUE, "#f0a078", charts.RED, "#99400a", "#4d2206"), strict=True))
SEASON_NOTE = "A season counts in the year in which it begins."
MEANING = "A 1-in-N peak is exceeded in one year in N, so the 1-in-2 is the typical year's."
IN_ITS_WEATHER = "In the scenario's weather"
NOT_LAYERS = {"calibration_mw": "calibration to a rarer peak"}
GROSS, LAYER = "load before layers", " (layer)"


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if not outlook.peak.exists:
        yield Text(f"There is no peak forecast. {enabled_by(source)}", "missing")
        return
    yield Text(
        f"{MEANING} The peak in the scenario's weather is the highest of the monthly peaks, which the hourly forecast "
        "meets. In normal weather it is usually below the 1-in-2, since any of several months may set a year's peak."
    )
    seasons = dict(by_season(source))
    for season, rows in seasons.items():
        if season != "year" and len(rows) > 1:
            yield _season_chart(outlook, season, rows)
    if "year" in seasons:
        yield _peak_table(source, "The peak of each calendar year", seasons.pop("year"))
    if seasons:
        tables = [_peak_table(source, season_name(name), rows, SEASON_NOTE) for name, rows in seasons.items()]
        yield Fold("The peak of each season", tables)
    yield Fold("The first twelve monthly peaks", [_months_table(source)])
    if source.has("design_peaks"):
        yield Fold("Design peaks", [_design_table(source)])
    if outlook.peak.has_history:
        yield Fold("Past peak days", [_history_table(outlook)])
    yield from companies.blocks(outlook)


def enabled_by(source: Source) -> str:
    finer = "Daily sendout in inputs/sendout.csv" if source.gas else "Hourly load in inputs/hourly_load.csv"
    return f"{finer}, or monthly peaks in inputs/system.csv, would add one."


@once
def by_season(source: Source) -> dict[str, pd.DataFrame]:
    """Each season's rows, with the calendar year's first."""
    seasons = source["seasonal_peaks"].sort_values("year").groupby("season")
    return dict(sorted(seasons, key=lambda season: season[0] != "year"))


def season_name(season: str) -> str:
    return "Annual" if season == "year" else sentence(words(season))


def rarer_lines(rows: pd.DataFrame, rarities: Iterable[int]) -> list[charts.Trace]:
    """The 1-in-N peaks of a season or of the year, and its peak in the scenario's weather."""
    rarer = [
        charts.line(f"1-in-{n}", rows["year"], rows[f"peak_1_in_{n}_mw"], RARITIES[n], "dot", 1.6) for n in rarities
    ]
    return [*rarer, charts.line(IN_ITS_WEATHER, rows["year"], rows["peak_mw"], charts.GREY, "dash", 1.3)]


def of_years(source: Source) -> pd.DataFrame:
    """The peak of each whole calendar year."""
    return source.query(f"from {source.rows('seasonal_peaks')} where season = 'year' order by year")


def timing(peak: pd.Series) -> str:
    hour = "" if pd.isna(peak["hour_ending"]) else f" ({clock_hour(peak['hour_ending'])})"
    return f"{peak['month']:%B}{hour}"


def named_parts(load: pd.DataFrame) -> pd.DataFrame:
    """Load before layers, and each layer that adds anything. Other scenarios' layers are stored as columns of zeros."""
    columns = [name for name in load if name.endswith("_mw") and name not in ("peak_mw", "load_mw", "gross_mw")]
    names = {
        name: NOT_LAYERS.get(name, words(name.removesuffix("_mw")) + LAYER) for name in columns if load[name].any()
    }
    return load[["gross_mw", *names]].rename(columns={"gross_mw": GROSS, **names})


def components(source: Source) -> pd.DataFrame:
    """The parts of each month's net peak."""
    return named_parts(source["net_peak"].set_index("month"))


def _season_chart(outlook: Outlook, season: str, rows: pd.DataFrame) -> Chart:
    source, years, (actual, normalized) = outlook.source, outlook.timeline.years, outlook.past_peaks(season)
    traces = [
        charts.line("Actual", years, actual, charts.INK, width=1.5, mode="lines+markers"),
        charts.line("Weather-normalized", years, normalized, charts.ORANGE),
        charts.line("1-in-2", rows["year"], rows["peak_1_in_2_mw"], charts.BLUE, width=2.5),
        *rarer_lines(rows, RETURN_PERIODS),
    ]
    title = f"{season_name(season)} {source.peak_name.lower()}: the 1-in-2, and that of rarer years"
    straddles = (rows["month"].dt.year != rows["year"]).any()
    return Chart(title, charts.plot(traces, source.peak_unit), SEASON_NOTE if straddles else "")


def _dates(rows: pd.DataFrame, column: str) -> list[str]:
    return [day(date) or f"{month:%b %Y}" for date, month in zip(rows[column], rows["month"], strict=True)]


def _when(source: Source, rows: pd.DataFrame) -> dict[str, list[str]]:
    return {
        "When": _dates(rows, "date"),
        "Hour ending": figures(rows["hour_ending"], 0),
        f"Temperature ({source.degrees})": figures(rows["temperature"], 0),
    }


def _levels(rows: pd.DataFrame) -> dict[str, list[str]]:
    rarer = {f"1-in-{n}": name for n in RARITIES if (name := f"peak_1_in_{n}_mw") in rows}
    decimals = decimals_for(rows["peak_mw"])
    return {heading: figures(rows[name], decimals) for heading, name in {**rarer, IN_ITS_WEATHER: "peak_mw"}.items()}


def _peak_table(source: Source, title: str, rows: pd.DataFrame, note: str = "") -> Table:
    columns = {"Year": list(map(str, rows["year"])), **_levels(rows), **_when(source, rows)}
    if not note and rows["date"].notna().any():
        note = "The date is that of the peak in the scenario's weather. It stands for a kind of day, and predicts none."
    return Table.of(f"{title} ({source.peak_unit})", columns, note=note)


def _months_table(source: Source) -> Table:
    rows = source["peak_forecast"].sort_values("month").head(12)
    return Table.of(f"{source.peak_name} ({source.peak_unit})", _when(source, rows) | _levels(rows))


def _design_table(source: Source) -> Table:
    rows = source["design_peaks"].sort_values(["design", "month"])
    columns = {
        "Design": rows["design"],
        "Month": rows["month"].dt.strftime("%b %Y"),
        f"Temperature ({source.degrees})": figures(rows["temperature"], 1),
        f"{source.peak_name} ({source.peak_unit})": figures(rows["peak_mw"]),
    }
    return Table.of("The peak at each design temperature", columns, labels=2)


def _history_table(outlook: Outlook) -> Table:
    source = outlook.source
    rows = source.query(
        """from peak_history qualify count(*) over (partition by year(month)) = 12
           and row_number() over (partition by year(month) order by metered_mw desc) = 1 order by month"""
    )
    temperature = source.daily_temperature("daily_weather").reindex(rows["metered_date"])
    columns = {
        "When": _dates(rows, "metered_date"),
        "Hour ending": figures(rows["metered_hour_ending"], 0),
        f"The day's mean temperature ({source.degrees})": figures(temperature, 0),
        f"As metered ({source.peak_unit})": figures(rows["metered_mw"]),
        "Customers cut off": ["yes" if censored else "" for censored in rows["censored"]],
    }
    return Table.of("The peak of each whole past year", columns)
