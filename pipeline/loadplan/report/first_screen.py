"""The first screen: headline figures, the forecast in words, what needs attention, and two charts."""

import re
from collections.abc import Iterator

import numpy as np

from loadplan.report.blocks import Block, Headlines, Point, Points, Tile
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import assumptions, growth, peaks, review, scenarios, totals
from loadplan.report.source import Source
from loadplan.report.tracks import Track
from loadplan.report.wording import counted, decimals_for, figure, figures, listed, pace, percent, sentence, words

MOST_POINTS = 4
LONGEST_POINT = 150


def blocks(outlook: Outlook) -> Iterator[Block]:
    tracks = [outlook.annual_peak, outlook.energy, outlook.sales, outlook.customers]
    if np.allclose(outlook.sales.forecast, outlook.energy.forecast, equal_nan=True):
        del tracks[2]  # a study of load alone has no sales of its own
    yield Headlines([_tile(track) for track in tracks if track.exists])
    brief = [*_peak(outlook), *_energy(outlook), *_causes(outlook), *_spread(outlook)]
    attention, (passed, count) = _attention(outlook.source), review.tally(outlook.source)
    yield Points("In brief", brief, "brief", "half" if len(attention) > 1 else "wide")
    if attention:
        title = f"Needs attention ({passed} of {count} checks passed)"
        yield Points(title, attention, "attention", "half" if len(attention) > 1 else "third")
    else:
        text = f"All {count} checks on history and scenario {outlook.source.lead} passed, and neither has a warning."
        yield Points("Nothing needs attention", [Point(text, "review")], "clear", "third")
    yield from (totals.chart(outlook, track) for track in totals.leading(outlook))


def _tile(track: Track) -> Tile:
    timeline, unit = track.timeline, "" if track.unit == track.name else track.unit
    decimals = None if unit else 0
    if not timeline.whole_years:
        value = track.over(track.forecast[~timeline.past])
        note = f"{counted(int((~timeline.past).sum()), 'month')} only, not a whole year"
        return Tile(f"{track.name}, {timeline.span}", figure(value, decimals), unit, note)
    first, last, trend = timeline.whole_years[0], timeline.whole_years[-1], track.growth()
    note = f"{figure(track.at(last), decimals)} in {last}" if timeline.long else "The only whole forecast year"
    note += f" · {percent(trend.rate)} a year" if trend else ""
    return Tile(f"{track.name}, {first}", figure(track.at(first), decimals), unit, note)


def _course(track: Track) -> str:
    """The measure's path as the rest of a sentence."""
    timeline, trend = track.timeline, track.growth()
    if not timeline.whole_years:
        return f"is {figure(track.over(track.forecast[~timeline.past]))} {track.unit} in {timeline.span}"
    first, last = timeline.whole_years[0], timeline.whole_years[-1]
    start = f"{figure(track.at(first))} {track.unit} in {first}"
    if not timeline.long:
        return f"is {start}"
    return f"{f'{pace(trend.rate)},' if trend else 'goes'} from {start} to {figure(track.at(last))} in {last}"


def _energy(outlook: Outlook) -> Iterator[Point]:
    text, past = f"{outlook.energy.name} {_course(outlook.energy)}.", outlook.sales.past_growth()
    if past:
        text += f" Weather-normalized sales changed {percent(past.rate)} a year from {past.first} to {past.last}."
    yield Point(text)


def _peak(outlook: Outlook) -> Iterator[Point]:
    if not outlook.peak.exists:
        yield Point(f"There is no peak forecast. {peaks.enabled_by(outlook.source)}")
        return
    peak, seasons = outlook.annual_peak, dict(peaks.by_season(outlook.source))
    text = f"The {peak.name.lower()} {_course(peak)}."
    if (yearly := seasons.pop("year", None)) is not None:
        first, last = yearly.iloc[0], yearly.iloc[-1]
        was, will = peaks.timing(first), peaks.timing(last)
        text += f" It comes in {was}" + ("." if was == will else f" at first, and in {will} by the end.")
        text += f" One year in ten would top {figure(last['peak_1_in_10_mw'])} in {last['year']}."
    yield Point(text)
    said = []
    for season, rows in seasons.items():
        ends = rows.iloc[[0, -1]].drop_duplicates("year")
        levels = (
            f"{figure(level)} in {year}" for level, year in zip(ends["peak_1_in_2_mw"], ends["year"], strict=True)
        )
        said.append(f"{words(season)} {' and '.join(levels)}")
    if said:
        yield Point(f"Seasonal 1-in-2 peaks ({peak.unit}): {'; '.join(said)}.", "peaks")


def _causes(outlook: Outlook) -> Iterator[Point]:
    if not outlook.timeline.long:
        return
    change, unit = growth.change_of(growth.sales_parts(outlook.source)), outlook.source.energy_unit
    change = change[change.abs() > 1e-4 * abs(outlook.sales.at(outlook.timeline.whole_years[0]))]
    said, decimals = [], max(decimals_for(change) - 1, 0)
    for kind, ends in (("gain", change[change > 0].nlargest(1)), ("loss", change[change < 0].nsmallest(1))):
        for name, value in ends.items():
            said.append(
                f"the largest {kind} is from {name.removesuffix(peaks.LAYER)} ({figure(value, decimals, '+')} {unit})"
            )
    if said:
        yield Point(f"In sales, {' and '.join(said)}.", "growth")


def _spread(outlook: Outlook) -> Iterator[Point]:
    source, limits, unit = outlook.source, outlook.energy.yearly_limits, outlook.source.energy_unit
    if len(source.fresh) > 1:
        last = scenarios.compared(source).set_index("scenario")
        energy, when = last["energy_mwh"] / THOUSAND, scenarios.period(source)
        low, high = (f"{figure(energy[name])} {unit} ({name})" for name in (energy.idxmin(), energy.idxmax()))
        if low == high:
            text = f"In {when}, every scenario has the same {source.energy_name.lower()}."
        else:
            text = f"In {when}, {source.energy_name.lower()} in the {len(energy)} scenarios runs from {low} to {high}."
        yield Point(text, "scenarios")
    elif limits is not None and np.isfinite(limits[:, -1]).all():
        low, high = figures(limits[:, -1])
        name, year = source.energy_name.lower(), outlook.timeline.years[-1]
        yield Point(f"The 95% range of {name} in {year} is {low} to {high} {unit}.")


def _attention(source: Source) -> list[Point]:
    """Scenarios that are not current, failed checks, warnings, and a count of repairs. No kind is crowded out."""
    failed, warnings = review.failed(source), assumptions.warnings(source)
    about_files = warnings["message"].str.startswith("inputs/")
    repairs, warnings = warnings[about_files], warnings[~about_files]
    first = [Point(text, "scenarios") for text in scenarios.not_current(source)]
    last = _fitted(repairs["message"].tolist(), repairs["code"].tolist(), 1, "input warning", "assumptions")
    room = max(MOST_POINTS - len(first) - len(last), 2)
    doubts = [f"{sentence(words(row.check_name))}, {row.subject}: {row.detail}" for row in failed.itertuples()]
    for_doubts = max(room - len(warnings), (room + 1) // 2)
    checks = _fitted(doubts, failed["check_name"].tolist(), for_doubts, "unmet check", "review")
    others = _fitted(
        warnings["message"].tolist(), warnings["code"].tolist(), room - len(checks), "warning", "assumptions"
    )
    return [*first, *checks, *others, *last]


def _fitted(texts: list[str], kinds: list[str], room: int, noun: str, section: str) -> list[Point]:
    """The texts, or as many as fit and a line that counts the rest."""
    shown = len(texts) if len(texts) <= room else room - 1
    points = [Point(_opening(text), section) for text in texts[:shown]]
    if rest := kinds[shown:]:
        count = counted(len(rest), f"more {noun}" if shown else noun)
        points.append(Point(f"{count}: {listed([words(kind) for kind in dict.fromkeys(rest)], 4)}.", section))
    return points


def _opening(text: str) -> str:
    first = re.split(r"\. | \(rows? ", text)[0].rstrip(".")
    return f"{first}." if len(first) <= LONGEST_POINT else f"{first[:LONGEST_POINT].rpartition(' ')[0]} …"
