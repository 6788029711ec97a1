"""The `[hourly]` section."""

from loadplan_schemas.settings.section import Section


class HourlySettings(Section):
    """The hourly model."""
