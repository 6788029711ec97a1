"""The weight of each station for the system and for each class."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.keys import keys_for
from loadplan_schemas.findings import Findings, did_you_mean, wrong_setting
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.tables.inputs import EXAMPLE_STATION


def weigh_stations(
    stations: list[str],
    classes: pd.DataFrame,
    load_companies: pd.DataFrame,
    settings: WeatherSettings,
    calendar_classes: list[str],
    findings: Findings,
) -> pd.DataFrame:
    """A class takes the weights set for it, else for its name, else for its company, else the system's."""
    keys = {pair: keys_for(*pair)[::-1] for pair in zip(classes["company"], classes["class"], strict=True)}
    names = {key for own in keys.values() for key in own}
    for key in settings.class_stations:
        if key not in names:
            problem = f'there is no class or company "{key}". {did_you_mean(key, names)}'
            raise wrong_setting("unknown_class", "weather.class_stations", problem)
    chosen = {key: _shares(given, stations, f"class_stations.{key}") for key, given in settings.class_stations.items()}
    chosen = _own_stations(load_companies["company"].tolist(), stations, chosen, findings) | chosen
    default = _shares(settings.stations or dict.fromkeys(stations, 1.0), stations, "stations")
    weights = {pair: next((chosen[key] for key in own if key in chosen), default) for pair, own in keys.items()}
    classes_in = classes["company"].value_counts()
    size = classes["company"].map(load_companies.set_index("company")["share"] / classes_in).fillna(1)
    system = np.average(list(weights.values()), axis=0, weights=size) if chosen and not settings.stations else default
    if EXAMPLE_STATION in stations:
        findings.warn(
            "example_weather",
            f'The weather is still the made-up example (station "{EXAMPLE_STATION}"). '
            "Replace inputs/weather.csv with your own before you rely on this forecast.",
        )
    if len(stations) > 1 and not settings.stations:
        shares = ", ".join(f"{station} {share:.0%}" for station, share in zip(stations, system, strict=True))
        findings.info("station_weights_assumed", f"The system's weather is {shares}. weather.stations changes that.")
    rows = [
        (*pair, station, share, any(key in calendar_classes for key in keys.get(pair, ())))
        for pair, shares in {("", ""): system, **weights}.items()
        for station, share in zip(stations, shares, strict=True)
    ]
    return pd.DataFrame(rows, columns=["company", "class", "station", "weight", "calendar_billed"])


def _own_stations(
    companies: list[str], stations: list[str], chosen: dict[str, np.ndarray], findings: Findings
) -> dict[str, np.ndarray]:
    """A company with its own hourly load takes the station that bears its name."""
    names = np.array([station.casefold() for station in stations])
    own = {company: (names == company.casefold()) * 1.0 for company in companies if company.casefold() in names}
    placed = {key.partition(".")[0] for key in (*own, *chosen)}
    if len(stations) > 1 and (lacking := [company for company in companies if company not in placed]):
        findings.warn(
            "company_weather_assumed",
            f"No station is set for {', '.join(lacking)}, so the hourly model takes the whole system's weather. Set "
            f'it as in weather.class_stations = {{ "{lacking[0]}" = {{ "{stations[0]}" = 1 }} }}.',
        )
    return own


def _shares(given: dict[str, float], stations: list[str], setting: str) -> np.ndarray:
    for name in given:
        if name not in stations:
            problem = f'the weather file has no station "{name}". {did_you_mean(name, stations)}'
            raise wrong_setting("unknown_station", f"weather.{setting}", problem)
    weights = np.array([given.get(station, 0.0) for station in stations])
    return weights / weights.sum()
