"""The `[drivers]` section."""

from loadplan_schemas.settings.section import Section


class DriverSettings(Section):
    """How one driver is built and extended."""
