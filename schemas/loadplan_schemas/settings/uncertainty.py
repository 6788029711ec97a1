"""The `[uncertainty]` section."""

from loadplan_schemas.settings.section import Section


class UncertaintySettings(Section):
    """Bands and 1-in-N peaks."""
