"""The study as one company sees it: its own rows of each table, and its own part of each setting."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.companies.sums import mean_readings
from loadplan_assets.libraries.classes import sharing
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.loads.solar_owners import monthly_shares
from loadplan_schemas.columns import Table, class_label
from loadplan_schemas.findings import refusal, wrong_setting
from loadplan_schemas.settings.layers import KINDS, LayerSettings

FOR_EVERY_COMPANY = ("input_class_load", "price_history", "price_forecast")
"""Tables whose rows with no company serve each company."""
SYSTEM_ONLY = ("input_system", "peak_add_back", "direct_energy")
AMOUNTS = ("units", "savings_mwh", "new_savings_mwh", "peak_mw", "sales_mwh", "customers")
"""The settings of a layer that companies share. A rate, such as kWh a vehicle, is the same for each."""
USUAL_CLASSES = {
    "vehicles": (sharing.HOMES,),
    "heat_pumps": (sharing.HOMES,),
    "dispatch": (sharing.ANY_CLASS,),
}


class Companies:
    """Divides the values that a step takes among the companies. Each table is divided once."""

    def __init__(self, values: Mapping[str, Any], schemas: Mapping[str, Table], *, mixed: bool) -> None:
        self.values, self.schemas, self.mixed = values, schemas, mixed
        self.names = sorted(values["load_companies"]["company"])
        self._rows: dict[str, dict[str, np.ndarray]] = {}

    def rows(self, name: str, company: str) -> Frame:
        table = self.values[name]
        if name not in self._rows:
            self._rows[name] = table.groupby("company").indices
        places = self._rows[name]
        if "" in places and name.startswith(("input_", "scenario_")) and name not in FOR_EVERY_COMPANY:
            file = name.partition("_")[2]
            message = (
                f"{file}: {len(places[''])} row(s) name no company, but hourly_load is by company. "
                f"Add a company column, with one of: {', '.join(self.names)}."
            )
            raise refusal("company_missing", message, file)
        none = np.empty(0, int)
        wanted = [places.get(owner, none) for owner in (company, *[""] * (name in FOR_EVERY_COMPANY))]
        return table.iloc[np.sort(np.concatenate(wanted))].reset_index(drop=True)

    def as_given(self, name: str, company: str) -> Frame:
        """A table as the company's own step gave it, without the columns that stacking it with the others' added."""
        rows, declared = self.rows(f"company_{name}", company), self.schemas[name].columns
        added = [own for own in rows if own not in declared and (own == "company" or rows[own].isna().all())]
        return rows.drop(columns=added)

    @cached_property
    def recent_sales(self) -> pd.Series:
        return by_class(self.values["gross_sales"], "sales_mwh").iloc[-12:].sum()


class View(Mapping[str, Any]):
    """What one company's steps take. `own` holds the tables that those steps have given."""

    def __init__(self, companies: Companies, company: str) -> None:
        self.companies, self.company = companies, company
        self.own: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self.own:
            self.own[name] = self._share_of(name)
        return self.own[name]

    def __iter__(self) -> Iterator[str]:
        return iter({**self.companies.values, **self.own})

    def __len__(self) -> int:
        return len(list(self))

    def _share_of(self, name: str) -> Any:
        if name in self.companies.schemas:
            return self.companies.as_given(name, self.company)
        value = self.companies.values[name]
        if name in SYSTEM_ONLY:
            return value.iloc[:0]
        if special := getattr(self, f"_{name}", None):
            return special(value)
        return self.companies.rows(name, self.company) if isinstance(value, Frame) and "company" in value else value

    def _mix(self, file: str, own: pd.Series) -> pd.Series:
        rows = self.companies.rows("company_weather", self.company)
        return rows[rows["input"] == file].set_index("source")["weight"] if self.companies.mixed else own

    def _station_weights(self, weights: Frame) -> Frame:
        """The company's weather stands where the system's did."""
        own = weights[weights["company"] == self.company]
        given = own.groupby("station")["weight"].mean()
        whole = self._mix("weather", given).reindex(given.index, fill_value=0).reset_index()
        return pd.concat([whole.assign(company="", calendar_billed=False, **{"class": ""}), own], ignore_index=True)

    def _input_hourly_weather(self, readings: Frame) -> Frame:
        """Readings that name no company are of one place, so they serve only companies with the system's weather."""
        if "company" in readings and (readings["company"] != "").any():
            mix = self._mix("hourly_weather", pd.Series({self.company: 1.0}))
            parts = [self.companies.rows("input_hourly_weather", name) for name in mix.index]
            return mean_readings(pd.concat(parts, ignore_index=True), mix) if parts else readings.iloc[:0]
        own, system = (
            weights.loc[weights["company"] == "", "weight"].to_numpy()
            for weights in (self["station_weights"], self.companies.values["station_weights"])
        )
        return readings if np.minimum(own, system).sum() > 0.5 else readings.iloc[:0]

    def _solar_shares(self, _: Frame) -> Frame:
        own = self.companies.rows("solar_shares", self.company)
        return own.assign(share=sharing.shares_of(np.ones(len(own)), own["share"].to_numpy()))

    def _solar_history(self, solar: Frame) -> Frame:
        shares = self.companies.values["solar_shares"]
        own = monthly_shares(solar, shares) @ (shares["company"] == self.company).to_numpy()
        scaled = {column: solar[column] * own for column in ("capacity_mw", "generation_mwh")}
        return solar[["month", "source"]].assign(**scaled).iloc[: len(solar) * own.any()]

    _solar_forecast = _solar_history

    def _hourly(self, settings: Any) -> Any:
        return settings.model_copy(update={"shapes": self._not_others(settings.shapes)})

    def _peak(self, settings: Any) -> Any:
        own = self._not_others(settings.coincidence)
        return settings if own == settings.coincidence else settings.model_copy(update={"coincidence": own})

    def _not_others(self, by_name: Mapping[str, Any]) -> dict[str, Any]:
        """Without the keys that name only other companies, their classes, or those classes' end uses."""
        own, others = set[str](), set[str]()
        for company, name in self.companies.recent_sales.index:
            (own if company == self.company else others).update({company, name, class_label(company, name)})
        return {
            key: value
            for key, value in by_name.items()
            if not any(name in others - own for name in (key, key.rpartition(".")[0]))
        }

    def _layers(self, layers: LayerSettings) -> LayerSettings:
        """Each layer at the company's share of the classes that it belongs to."""
        kinds = {
            kind: {
                name: own for name, layer in getattr(layers, kind).items() if (own := self._layer(kind, name, layer))
            }
            for kind in KINDS
            if kind != "projects"  # their table already has a row a company
        }
        named = {name for kind in kinds for name in getattr(layers, kind)}
        gone = named - {name for own in kinds.values() for name in own}
        return layers.model_copy(update={**kinds, "without": [name for name in layers.without if name not in gone]})

    def _layer(self, kind: str, name: str, layer: Any) -> Any:
        sales, setting = self.companies.recent_sales, f"layers.{kind}.{name}"
        is_own = sales.index.get_level_values("company") == self.company
        usual = USUAL_CLASSES.get(kind, ())
        shares = sharing.layer_shares(sales.index, sales.to_numpy(), layer.customer_class, f"{setting}.class", *usual)
        if not shares[is_own].any():
            return None
        if getattr(layer, "to_class", None) and not sharing.named(sales.index, layer.to_class, setting)[is_own].any():
            problem = "it is another company's class. Write a loss for one company, and an addition for the other."
            raise wrong_setting("switch_between_companies", f"{setting}.to_class", problem)
        share = float(shares[is_own].sum())
        amounts = {field: value for field in AMOUNTS if (value := getattr(layer, field, None))}
        return layer.model_copy(update={field: _scaled(value, share) for field, value in amounts.items()})


def _scaled(amount: float | dict[int, float], share: float) -> float | dict[int, float]:
    return {year: value * share for year, value in amount.items()} if isinstance(amount, dict) else amount * share
