"""The `[sales]` section."""

from loadplan_schemas.settings.section import Section


class SalesSettings(Section):
    """Calendar sales and their allocation."""
