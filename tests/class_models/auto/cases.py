"""Synthetic classes whose truth is known, and the forecast that the chosen models make of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from tests import studies

from loadplan_assets.class_models.auto import specify
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression import Variables, fit
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassSettings

MONTHS = pd.date_range("2009-01", "2045-12", freq="MS", name="month")
YEARS = pd.Series(np.arange(len(MONTHS)) / 12, MONTHS)


def _variables():
    daily = studies.daily_weather("2009-01-01", "2045-12-31").set_index("date").mean(axis=1)
    columns = {"billing_days": pd.Series(MONTHS.days_in_month, MONTHS, float)}
    for kind, sign in (("hdd", -1), ("cdd", 1)):
        for base in range(40, 85, 5):
            monthly = (sign * (daily - base)).clip(lower=0).resample("MS").sum()
            columns |= {f"{kind}_{base}": monthly, f"calendar_{kind}_{base}": monthly}
    economy = {"population": 1e5 * 1.01**YEARS, "employment": 5e4 * 1.01**YEARS, "gdp": 900 * 1.01**YEARS, "price": 1.0}
    return pd.DataFrame(columns | economy | {"long_run_price": 1.0}, MONTHS)


VARIABLES = _variables()


def true_sales(heating=0.4, cooling=1.2, weight=1.0, bases=(55, 70)):
    use = (
        20 * VARIABLES["billing_days"] + heating * VARIABLES[f"hdd_{bases[0]}"] + cooling * VARIABLES[f"cdd_{bases[1]}"]
    )
    return ((weight * use + (1 - weight) * use.shift()) * VARIABLES["population"] / 1000)["2010":]


def noisy(series, deviation=0.01, seed=4):
    return series * np.random.default_rng(seed).normal(1, deviation, len(series))


def times(series, factor, first, last=None):
    changed = series.copy()
    changed[first:last] *= factor
    return changed


@dataclass
class Chosen:
    history: ClassHistory
    settings: ClassSettings
    findings: Findings

    def fitted(self, quantity):
        return fit(quantity, getattr(self.settings, quantity), getattr(self.history, quantity), self.history.variables)

    def forecast(self, quantity="sales", variables=VARIABLES):
        if quantity == "sales" and self.settings.use:
            return self.forecast("use", variables) * self.forecast("customers", variables) / 1000
        values = pd.Series(self.fitted(quantity).simulate(Variables.of(variables)), MONTHS)
        return values[self.history.sales.index[-1] < MONTHS]

    def error(self, truth, months=36, quantity="sales"):
        forecast = self.forecast(quantity)[:months]
        return (forecast - truth[forecast.index]).abs().sum() / truth[forecast.index].sum()

    def message(self, code):
        return " ".join(finding.message for finding in self.findings if finding.code == code)


def choose(sales, origin="2018-12", name="residential", customers=None, others=None, variables=VARIABLES):
    counts = (sales[:0] if customers is None else customers)[:origin]
    others = {label: series[:origin] for label, series in (others or {}).items()}
    history = ClassHistory(
        "", name, sales[:origin].dropna(), counts, variables[:origin], others, "F", "electric", False, False
    )
    findings = Findings()
    return Chosen(history, specify(history, ClassSettings(), findings), findings)
