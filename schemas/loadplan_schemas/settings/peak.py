"""The `[peak]` section."""

from loadplan_schemas.settings.section import Section


class PeakSettings(Section):
    """The monthly peak model."""
