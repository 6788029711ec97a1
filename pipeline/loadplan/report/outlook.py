"""The lead scenario's sales, customers, energy and peak. History and forecast are both net, and sales both billed."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan.report.source import Source
from loadplan.report.tracks import NEAR_MONTHS, Array, Timeline, Track
from loadplan_schemas.columns import class_label

THOUSAND = 1000
"""Stored MWh and Dth are shown as GWh and thousand Dth."""


class Outlook:
    def __init__(self, source: Source) -> None:
        self.source = source
        first, origin = source["history_span"].iloc[0]
        self.timeline = Timeline(first, origin, source["energy_forecast"]["month"].max())
        self.classes = pd.MultiIndex.from_frame(source["customer_classes"])
        self.labels = [class_label(*key) for key in self.classes]

    def by_class(self, table: pd.DataFrame, column: str) -> Array:
        """A row a class, and a column a month."""
        places = {key: place for place, key in enumerate(self.classes)}
        rows = [places.get(key, -1) for key in zip(table["company"].tolist(), table["class"].tolist(), strict=True)]
        return self.timeline.spread(table["month"], table[column], np.array(rows, int), len(self.classes))

    @cached_property
    def _billed(self) -> Array:
        """Actual, forecast and normalized sales, by class and month."""
        history, forecast = self.source["normalized_sales"], self.source["sales_forecast"]
        columns = ((history, "actual_mwh"), (forecast, "billed_mwh"), (history, "normalized_mwh"))
        return np.array([self.by_class(*column) for column in columns]) / THOUSAND

    @cached_property
    def _counts(self) -> Array:
        actual, forecast = (self.by_class(self.source[name], "customers") for name in ("input_sales", "sales_forecast"))
        return np.array([actual, forecast, actual * np.nan])

    def _total(self, values: Array, classes: Array) -> Array:
        """The sum of these classes. One that has not begun counts as nothing; a gap in any other leaves a blank."""
        begun = np.maximum.accumulate(np.isfinite(self._billed[0, classes]), axis=1)
        total = np.where(begun, values[:, classes], 0).sum(axis=1)
        return np.where(begun.any(axis=0), total, np.nan)

    def sales_of(self, name: str, classes: Array, band: tuple[str, str] | None = None) -> Track:
        limits = self._limits("sales", *band) if band else (None, None)
        actual, forecast, normalized = self._total(self._billed, classes)
        return Track(name, self.source.energy_unit, self.timeline, np.sum, actual, forecast, normalized, *limits)

    @cached_property
    def sales(self) -> Track:
        return self.sales_of("Billed sales", np.arange(len(self.classes)), ("", ""))

    @cached_property
    def class_sales(self) -> list[Track]:
        return [self._of_class(row, key) for row, key in enumerate(self.classes)]

    def _of_class(self, row: int, key: tuple[str, str]) -> Track:
        actual, forecast, normalized = self._billed[:, row]
        limits = self._limits("sales", *key)
        unit = self.source.energy_unit
        return Track(self.labels[row], unit, self.timeline, np.sum, actual, forecast, normalized, *limits)

    @cached_property
    def counted_classes(self) -> Array:
        return np.flatnonzero(np.isfinite(self._counts[1]).any(axis=1))

    @cached_property
    def customers(self) -> Track:
        actual, forecast, blank = self._total(self._counts, self.counted_classes)
        return Track("Customers", "Customers", self.timeline, np.mean, actual, forecast, blank)

    @cached_property
    def class_customers(self) -> list[Track]:
        counts = zip(self.labels, *self._counts, strict=True)
        return [Track(label, "Customers", self.timeline, np.mean, *values) for label, *values in counts]

    @cached_property
    def energy(self) -> Track:
        source, timeline = self.source, self.timeline
        actual, forecast = self._metered_energy(), timeline.monthly(source["energy_forecast"], "energy_mwh")
        normalized = (
            timeline.monthly(source["normalized_energy"], "normalized_mwh")
            if source.has("normalized_energy")
            else timeline.blank()
        )
        values = (actual / THOUSAND, forecast / THOUSAND, normalized / THOUSAND)
        return Track(source.energy_name, source.energy_unit, timeline, np.sum, *values, *self._limits("energy"))

    @cached_property
    def peak(self) -> Track:
        source, timeline = self.source, self.timeline
        actual = timeline.monthly(source["peak_history"], "metered_mw")
        values = (actual, timeline.monthly(source["peak_forecast"], "peak_mw"), timeline.blank())
        return Track(source.peak_name, source.peak_unit, timeline, np.max, *values, *self._limits("peak"))

    @cached_property
    def annual_peak(self) -> Track:
        """The peak that planners mean: each whole year's 1-in-2, in all its months. With none, the monthly peaks."""
        if not (self.timeline.whole_years and self.peak.exists):
            return self.peak
        forecast, normalized = np.repeat([self.rare_peaks(2), self.past_peaks("year")[1]], 12, axis=1)
        name = f"1-in-2 {self.source.peak_name.lower()}"
        return replace(self.peak, name=name, forecast=forecast, normalized=normalized)

    def rare_peaks(self, once_in: int) -> Array:
        """The peak of each calendar year that is exceeded once in so many years."""
        rows = self.source["seasonal_peaks"]
        return self.timeline.yearly(rows[rows["season"] == "year"], f"peak_1_in_{once_in}_mw")

    def past_peaks(self, season: str) -> tuple[Array, Array]:
        """Each year's, as metered and in normal weather."""
        actual = normalized = self.timeline.blank()[::12]
        if self.source.has("normalized_peaks"):
            rows = (every := self.source["normalized_peaks"])[every["season"] == season]
            actual, normalized = (self.timeline.yearly(rows, column) for column in ("actual_mw", "normalized_mw"))
        return self.peak.yearly(self.peak.actual) if season == "year" else actual, normalized

    @cached_property
    def past_hours(self) -> pd.DataFrame:
        """Gross and metered load, by local time."""
        hours = self.source.query("select hour_start_utc, load_mw, metered_mw from gross_load")
        return hours[["load_mw", "metered_mw"]].set_axis(self.source.local(hours["hour_start_utc"]))

    def _metered_energy(self) -> Array:
        """`system_energy` is gross, so each month's is scaled by its hours' metered share. A given total wins."""
        source, timeline = self.source, self.timeline
        metered = timeline.blank()
        if source.has("gross_load"):
            sums = self.past_hours.resample("MS").sum()
            share = timeline.spread(sums.index, sums["metered_mw"] / sums["load_mw"])[0]
            metered = timeline.monthly(source["system_energy"], "energy_mwh") * share
        if source.has("input_sendout"):
            whole = "count(*) = day(last_day(any_value(date)))"
            sql = "select date_trunc('month', date) as month, sum(sendout_mwh) as total from input_sendout group by 1"
            metered = timeline.monthly(source.query(f"{sql} having {whole}"), "total")
        if source.has("input_system"):
            given = timeline.monthly(source["input_system"], "energy_mwh")
            metered = np.where(np.isfinite(given), given, metered)
        return np.where(timeline.past, metered, np.nan)

    @cached_property
    def _bands(self) -> dict[tuple[str, ...], tuple[Array, Array]]:
        """The yearly and monthly limits of each measure, company and class."""
        years = self.source.query(f"select *, make_date(year, 1, 1) as month from {self.source.rows('yearly_bands')}")
        months = self.source.query(
            f"from {self.source.rows('monthly_bands')} where class = '' and year(month) <= $year",
            year=self.timeline.start.year + NEAR_MONTHS // 12,
        )
        series: dict[tuple[str, ...], int] = {}
        keys = (
            zip(*(table[key].tolist() for key in ("measure", "company", "class")), strict=True)
            for table in (years, months)
        )
        places = [np.array([series.setdefault(key, len(series)) for key in own], int) for own in keys]
        limits = []
        for table, rows in zip((years, months), places, strict=True):
            ends = [
                self.timeline.spread(table["month"], table[end], rows, len(series)) for end in ("lower_95", "upper_95")
            ]
            limits.append(np.stack(ends, axis=1))
        return {name: (limits[0][row, :, ::12], limits[1][row]) for name, row in series.items()}

    def _limits(self, measure: str, company: str = "", name: str = "") -> tuple[Array | None, Array | None]:
        if (measure, company, name) not in self._bands:
            return None, None
        yearly, monthly = self._bands[measure, company, name]
        scale = 1 if measure == "peak" else THOUSAND
        return yearly / scale, monthly / scale
