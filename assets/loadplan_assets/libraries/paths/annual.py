"""Yearly assumptions, such as a saturation or a price, as monthly paths through history and a scenario."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from loadplan_assets.libraries.paths.monthly import Floats, Integers, Periods, first_change

Annual = dict[int, float]
MID_YEAR = 5.5


def annual(rows: pd.DataFrame, column: str) -> Annual:
    """A column's values by year, in order and without its blanks."""
    pairs = zip(rows["year"].tolist(), rows[column].tolist(), strict=True)
    return {year: value for year, value in sorted(pairs) if not math.isnan(value)}


def in_year(values: Annual, year: int) -> float:
    return float(np.interp(year, list(values), list(values.values())))


def by_year(values: Annual, months: Integers) -> Floats:
    """Each year's value from its January to its December. Years between those given lie on a line."""
    return np.interp(months // 12, list(values), list(values.values()))


def departure(scenario: Annual, study: Annual) -> int:
    """The month from which a scenario's years differ from the study's."""
    years = np.array(list(scenario))
    months = np.arange(12 * years[0], 12 * years[-1] + 12)
    rows = Periods(12 * years, np.full(len(years), 12), np.array(list(scenario.values())))
    return first_change(rows, by_year(study, months), months)


@dataclass
class PathMaker:
    """Draws lines between mid-years, level beyond both ends, and notes the paths whose scenario was chained on."""

    months: Integers
    origin: int
    chained: list[str] = field(default_factory=list)

    @property
    def past_months(self) -> int:
        return int(self.origin - self.months[0] + 1)

    def path(self, name: str, study: Annual, scenario: Annual) -> Floats:
        """History from the study's years up to the origin's (or else its first), then the scenario's later years."""
        year = self.origin // 12
        past = {y: value for y, value in study.items() if y <= year} or {year: next(iter(study.values()))}
        knots = dict(past)
        if year in past and len(past) > 1:  # the origin's year keeps its slope, and so its mean
            knots[year + 1] = max(2 * past[year] - in_year(past, year - 1), 0.0)
        history = _between_mid_years(self.months[: self.past_months], knots)
        usual, own = (self._future(name, past, study, given) for given in (study, scenario or study))
        later, changed = self._ahead(history[-1], usual), {y: value for y, value in own.items() if y > year}
        if own != usual:
            starts = departure(changed, usual or past) if changed else self.origin
            later = np.where(self.months[self.past_months :] < starts, later, self._ahead(history[-1], own))
        return np.concatenate([history, later])

    def _ahead(self, last: float, future: Annual) -> Floats:
        ahead = {12 * y + MID_YEAR: value for y, value in future.items() if 12 * y + MID_YEAR > self.origin}
        return np.interp(self.months[self.past_months :], [self.origin, *ahead], [last, *ahead.values()])

    def _future(self, name: str, past: Annual, study: Annual, scenario: Annual) -> Annual:
        year = self.origin // 12
        future = {y: value for y, value in scenario.items() if y > year}
        if shared := [y for y in scenario if min(study) <= y <= year and y in study]:
            ours, theirs = study[shared[-1]], scenario[shared[-1]]
            if not math.isclose(ours, theirs, rel_tol=1e-4):
                self.chained.append(name)
                future = {
                    y: v * ours / theirs if ours and theirs else max(v + ours - theirs, 0) for y, v in future.items()
                }
        if year in past:
            return {year: past[year], **future}
        # History stood still after its last value, so only the change from the origin on is still to come.
        held, reached = in_year(past, year), in_year(past | future, year)
        return {y: held + (v - reached) if v >= reached else held * v / reached for y, v in future.items()}


def _between_mid_years(months: Integers, values: Annual) -> Floats:
    return np.interp(months, 12 * np.array(list(values)) + MID_YEAR, list(values.values()))
