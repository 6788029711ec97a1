"""The fitted tables for each hourly method, and the refusals on the way."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from loadplan_assets.hourly_shape import fitting
from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.hourly_model import class_shapes
from loadplan_assets.libraries.hourly_model.model import class_column, mild_days, regression_load
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, did_you_mean, refusal
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.units import TemperatureUnit

POOR_MAPE = 10.0


@dataclass(frozen=True)
class Estimation:
    """What both kinds of fit need. Each gives its tables by name; those that it leaves out are empty."""

    method: str
    calendar: Calendar
    hourly: HourlySettings
    hourly_temperature: pd.DataFrame
    timezone: str
    unit: TemperatureUnit
    findings: Findings = field(repr=False)

    def regression(self, gross_load: pd.DataFrame, air: pd.DataFrame) -> dict[str, pd.DataFrame]:
        sample = self._sample(gross_load)
        thin = sample.thin_months(~np.isnan(sample.load)) if sample else "any month"
        if sample is None or thin:
            report = self.findings.error if self.hourly.model_fields_set else self.findings.warn
            report("hourly_load_short", f"No hours are forecast: hourly_load {self._too_short(thin)}", "hourly_load")
            return {}
        coefficients, fit = fitting.fit_regression(sample, self.method, self.calendar, air, self.findings)
        self._report_air(air, set(coefficients["term"]))
        tables = self._described(fit)
        latest = regression_load(
            tables["hourly_model"].iloc[0], coefficients, sample.clock, sample.temperature, self.calendar, air
        )
        mild = mild_days(latest, sample.clock, sample.temperature, self.calendar)
        return tables | {"hourly_coefficients": coefficients, "mild_day_load": mild}

    def classes(self, class_load: pd.DataFrame, mean_loads: pd.Series, named: set[str]) -> dict[str, pd.DataFrame]:
        """`mean_loads` is each class's recent sales an hour. A class in `named` follows a column of `shapes`."""
        self._check_classes(class_load, mean_loads.index, named)
        profiles, daily_models, fits, means = [], [], [], []
        for (company, name), load in class_load.groupby(["company", "class"]):
            if class_column(company, name) in named:
                continue
            sample = self._sample(load)
            thin = sample.thin_months(class_shapes.usable_days(sample.load)) if sample else "any month"
            if sample is None or thin:
                message = f'class_load for "{class_label(company, name)}" {self._too_short(thin)}'
                raise refusal("class_load_short", message, "class_load")
            profile, daily, fit = fitting.fit_class(sample, self.calendar)
            profiles.append(profile.assign(company=company, **{"class": name}))
            daily_models.append(daily.assign(company=company, **{"class": name}))
            fits.append(fit)
            means.append(mean_loads[company, name])
        if not fits:
            return self._described(pd.DataFrame(columns=["load_mw", "fitted_mw"], dtype=float))
        tables = {"class_profiles": pd.concat(profiles), "class_daily_models": pd.concat(daily_models)}
        return tables | self._described(fitting.summed_fits(fits, means))

    def _report_air(self, air: pd.DataFrame, terms: set[str]) -> None:
        for name in air if self.method == "splines" else ():
            use = "uses {}, which lowers" if f"unusual {name}" in terms else "leaves out {}, which does not lower"
            self.findings.info("hourly_air", f"The hourly model {use.format(name)} its error on withheld fortnights.")

    def _sample(self, load: pd.DataFrame) -> fitting.Sample | None:
        return fitting.latest_years(load, self.hourly_temperature, self.hourly.years, self.timezone, self.unit)

    def _too_short(self, months: str) -> str:
        return (
            f"has under {fitting.FEWEST_DAYS} whole days of {months} in its last {self.hourly.years} year(s) up to the "
            "end of sales. Give at least a year of it, with weather for the same days."
        )

    def _check_classes(self, class_load: pd.DataFrame, classes: pd.Index, named: set[str]) -> None:
        labels = {class_label(*key): class_column(*key) for key in classes}
        given = {class_label(*key) for key in class_load[["company", "class"]].drop_duplicates().to_numpy()}
        for label in sorted(given - set(labels)):
            message = f'class_load has the class "{label}", which has no sales. {did_you_mean(label, labels)}'
            self.findings.error("unknown_class", message, "class_load")
        self.findings.raise_errors()
        flat = [label for label, column in labels.items() if label not in given and column not in named]
        if flat:
            self.findings.warn(
                "class_shape_flat",
                f"These classes have no shape, so their load is the same in every hour: {', '.join(flat)}. Add them to "
                "class_load, or name a shape under hourly.shapes.",
            )

    def _described(self, fit: pd.DataFrame) -> dict[str, pd.DataFrame]:
        row = {"method": self.method, "holidays": self.calendar.holidays, "first_date": pd.NaT, "last_date": pd.NaT}
        quality = fitting.statistics(fit["load_mw"].to_numpy(), fit["fitted_mw"].to_numpy())
        if fit.empty:
            return {"hourly_model": pd.DataFrame([row | quality])}
        if quality["mape"] > POOR_MAPE:
            self.findings.warn(
                "hourly_fit_poor",
                f"The hourly model misses history by {quality['mape']:.0f}% on average; 2 to 5% is usual. Look at the "
                "table hourly_fit, and check that the weather and the time zone are those of the load.",
            )
        clock = Clock(fit["hour_start_utc"], self.timezone)
        row |= {"first_date": clock.days[0], "last_date": clock.days[-1]}
        by_hour = fitting.statistics_by_hour(fit, clock)
        return {"hourly_model": pd.DataFrame([row | quality]), "hourly_statistics": by_hour, "hourly_fit": fit}
