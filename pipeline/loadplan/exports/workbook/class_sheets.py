"""A sheet for each class, where formulas take drivers, weather and coefficients to net sales."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from loadplan.exports.workbook.grid import WHOLE, Array, Column, Grid, formula, joined
from loadplan.exports.workbook.model_columns import ModelColumns
from loadplan.exports.workbook.term_formulas import INPUTS, WORKING, Terms
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.tracks import Timeline, ratio
from loadplan.report.wording import sentence, words
from loadplan_assets.libraries.class_simulation.actuals import LEAD_MONTHS, USE_UNITS
from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group, specified_roster
from loadplan_assets.libraries.class_simulation.sources import FORECAST_SOURCES, Sources
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.model import CARRIED
from loadplan_schemas.settings.model import ModelSettings

RESULTS, LINKS, NET = "Results, net of layers", "From other classes", "From the models to the results"
MODEL_BANDS = {"use": "Model of use per customer", "sales": "Model of sales", "customers": "Model of customers"}


class Results(NamedTuple):
    """Monthly columns: actual, then forecast."""

    sales: Column
    normalized: Column
    customers: Column | None


def monthly_grid(sheet: str, timeline: Timeline) -> Grid:
    basis = np.where(timeline.past, "Actual", "Forecast").tolist()
    return Grid(sheet, {"Month": timeline.months.tolist(), "Basis": basis}, ~timeline.past)


class ClassSheets:
    """Each quantity's column is made when it is first needed, so a model may read any other's result.

    `as_values` names the models whose stored variables do not give their forecast, which is then plain numbers.
    """

    def __init__(self, outlook: Outlook, sheets: Mapping[ClassKey, str]) -> None:
        self.outlook, self.source, timeline = outlook, outlook.source, outlook.timeline
        self.roster, self.ahead = specified_roster(self.source["model_specifications"]), ~timeline.past
        self.grids = {key: monthly_grid(sheet, timeline) for key, sheet in sheets.items()}
        self.as_values: list[str] = []
        self._use_unit = USE_UNITS[self.source.study["fuel"]]
        months = timeline.months.astype(int)
        sources = Sources(
            np.arange(months[0] - LEAD_MONTHS, months[-1] + 1), *(self.source[name] for name in FORECAST_SOURCES)
        )
        self._terms = {
            key: Terms(grid, sources.variables(key), self.source.degrees) for key, grid in self.grids.items()
        }
        self._made: dict[tuple[object, ...], Column] = {}
        self._gross = {"sales": self._before_layers("billed_mwh"), "customers": self._before_layers("customers")}
        self.results = {key: self._results(row, key) for row, key in enumerate(sheets)}
        for grid in self.grids.values():
            grid.arrange(RESULTS, *MODEL_BANDS.values(), NET, WORKING, LINKS, INPUTS)

    def _before_layers(self, column: str) -> dict[ClassKey, Array]:
        past, future = (
            self.outlook.by_class(self.source[name], column) for name in ("class_history", "class_forecast")
        )
        return dict(zip(self.grids, np.where(self.ahead, future, past), strict=True))

    def _values(self, members: tuple[ClassKey, ...], quantity: str) -> Array:
        """Before layers. A class counts as nothing until it starts."""
        if quantity == "use":
            return ratio(self._values(members, "sales"), self._values(members, "customers")) * self._use_unit
        started = np.maximum.accumulate(np.isfinite([self._gross["sales"][key] for key in members]), axis=1)
        total = np.where(started, [self._gross[quantity][key] for key in members], 0).sum(axis=0)
        return np.where(started.any(axis=0), total, np.nan)

    def _heading(self, quantity: str) -> tuple[str, str]:
        """With its number format."""
        return {
            "sales": (f"Billed sales before layers ({self.source.stored_unit})", WHOLE),
            "use": (f"Use per customer before layers ({self.source.use_unit})", "#,##0.0"),
            "customers": ("Customers before layers", WHOLE),
        }[quantity]

    def _of_group(self, group: Group, quantity: str) -> Column:
        if ("group", group.lead, quantity) not in self._made:
            heading, code = self._heading(quantity)
            heading += f", with {', '.join(map(str, group.members[1:]))}" * (len(group.members) > 1)
            grid, values = self.grids[group.lead], self._values(group.members, quantity)
            if model := self._model(group, quantity, values):
                column = model.predict(heading, values, code)
            elif quantity == "sales" and group.settings.use:
                parts = (self._of_group(group, "use"), self._of_group(group, "customers"), self._use_unit)
                column = grid.add(NET, heading, values, code).given_by(formula("@*@/@", *parts), self.ahead)
            else:
                column = grid.add(NET, f"{heading}, as given", values, code, "input")
            self._made["group", group.lead, quantity] = column
        return self._made["group", group.lead, quantity]

    def _of_class(self, key: ClassKey, quantity: str) -> Column:
        group, grid = self.roster.group_of[key], self.grids[key]
        if len(group.members) == 1 and (quantity != "use" or group.settings.use):
            return self._of_group(group, quantity)
        if ("class", key, quantity) not in self._made:
            values, (heading, code) = self._values((key,), quantity), self._heading(quantity)
            if quantity == "use":
                made = formula("@/@*@", self._of_class(key, "sales"), self._of_class(key, "customers"), self._use_unit)
            else:
                whole = self._of_group(group, quantity)
                shares = np.where(self.ahead, np.nan_to_num(ratio(values, whole.values)), np.nan)
                share = grid.add(NET, f"Share of the group's {quantity}", shares, "0.00%", "input")
                made = formula("@*@", whole, share)
            self._made["class", key, quantity] = grid.add(NET, heading, values, code).given_by(made, self.ahead)
        return self._made["class", key, quantity]

    def _link(self, grid: Grid, name: str, column: Column) -> Column:
        if column.grid is not grid and (grid, name) not in self._made:
            self._made[grid, name] = grid.add(LINKS, name, column.values, column.code).given_by(column)
        return self._made.get((grid, name), column)

    def _model(self, group: Group, quantity: str, values: Array) -> ModelColumns | None:
        name, grid = group.model_name(quantity), self.grids[group.lead]
        statistics, coefficients, parts = (
            (rows := self.source[table])[rows["model"] == name]
            for table in ("model_statistics", "model_coefficients", "term_contributions")
        )
        if statistics.empty:
            return None
        read = {label: self._of_class(*other) for label, other in self.roster.references(group, quantity).items()}
        if group.reads_own_customers(quantity):
            read["customers"] = self._of_group(group, "customers")
        links = {label: self._link(grid, label, column) for label, column in read.items()}
        series = {label: np.append(np.full(LEAD_MONTHS, np.nan), column.values) for label, column in links.items()}
        terms = self._terms[group.lead]
        terms = replace(terms, variables=terms.variables.updated(series), linked=links)
        equation = Equation(name, ModelSettings.model_validate(tomllib.loads(statistics["equation"].iloc[0])))
        carried = np.nan_to_num(self.outlook.timeline.monthly(parts[parts["term"] == CARRIED], "contribution"))
        model = ModelColumns(terms, MODEL_BANDS[quantity], equation, coefficients.set_index("term"), carried)
        if model.gives(values):
            return model
        self.as_values.append(name)
        return None

    def _results(self, row: int, key: ClassKey) -> Results:
        grid, unit, ahead = self.grids[key], self.source.stored_unit, self.ahead
        track, counts = self.outlook.class_sales[row], self.outlook.class_customers[row]
        published = np.where(ahead, track.forecast, track.actual) * THOUSAND
        sales = self._net(f"Billed sales ({unit})", published, self._of_class(key, "sales"), self._layers(key))
        normal = np.where(ahead, published, track.normalized * THOUSAND)
        normalized = grid.add(RESULTS, f"Weather-normalized ({unit})", normal, WHOLE).given_by(sales, ahead)
        customers = None
        if counts.exists:
            count = np.where(ahead, counts.forecast, counts.actual)
            customers = self._net("Customers", count, self._of_class(key, "customers"), {})
            use = ratio(sales.values, customers.values) * self._use_unit
            use_column = grid.add(RESULTS, f"Use per customer ({self.source.use_unit})", use, "#,##0.0")
            use_column.given_by(formula("@/@*@", sales, customers, self._use_unit))
        return Results(sales, normalized, customers)

    def _layers(self, key: ClassKey) -> dict[str, Array]:
        rows = self.source["layer_energy"]
        own = rows[(rows["company"] == key.company) & (rows["class"] == key.name)]
        timeline, unit = self.outlook.timeline, self.source.stored_unit
        amounts = {sentence(words(layer)): timeline.monthly(rows, "sales_mwh") for layer, rows in own.groupby("layer")}
        return {f"{layer}, by calendar month ({unit})": np.nan_to_num(values) for layer, values in amounts.items()}

    def _net(self, heading: str, published: Array, gross: Column, layers: dict[str, Array]) -> Column:
        """The models' forecast, plus what the layers add to it."""
        grid = gross.grid
        rest = "Customers that layers add" if heading == "Customers" else "Billing lag of layers, and any alignment"
        added = {**layers, rest: published - gross.values - sum(layers.values())}
        columns = [
            grid.add(NET, name, np.where(self.ahead, values, np.nan), WHOLE, "input")
            for name, values in added.items()
            if np.abs(values[self.ahead]).max() > 1e-9 * np.abs(published[self.ahead]).max()
        ]
        net = grid.add(RESULTS, heading, published, WHOLE)
        return net.given_by(joined("+", [gross, *columns]), self.ahead)
