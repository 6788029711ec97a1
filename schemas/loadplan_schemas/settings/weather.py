"""The `[weather]` section."""

from loadplan_schemas.settings.section import Section


class WeatherSettings(Section):
    """Stations, billing weights and normals."""
