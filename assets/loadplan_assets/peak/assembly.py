"""Gathering what a peak model's terms can read, in history and in a scenario."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.peak_days import variables
from loadplan_assets.libraries.peak_days.coincidence import class_coincidence
from loadplan_assets.libraries.peak_days.scenario import PeakLimits
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.units import Fuel


@dataclass(frozen=True)
class _Assembly:
    normalized_sales: Frame
    peak_weather_normals: Frame
    history_span: Frame
    limits: PeakLimits
    peak: PeakSettings
    fuel: Fuel

    def of(
        self, sales: Frame, weather: Frame, drivers: Frame, end_uses: tuple[Frame, Frame], normal_ahead: Frame | None
    ) -> Frame:
        """In the months of `sales`, which has a column a class. `end_uses` holds their shares and the SAE indices."""
        normalized, normals = pd.concat([self.normalized_sales, normal_ahead]), self.peak_weather_normals
        months = pd.date_range(normalized["month"].min(), sales.index[-1], freq="MS")
        coincidence = class_coincidence(self.peak.coincidence, *end_uses, sales.columns, months)
        parts = [
            variables.class_loads(sales, self.peak.sensitive_commercial_share, self.fuel),
            variables.requirements(normalized, normals, coincidence, origin(self.history_span), self.fuel),
            weather,
        ]
        return variables.assembled(parts, drivers, normals, self.limits)


Assembly = Annotated[_Assembly, MadeBy(_Assembly)]
