"""The `[schedule]` section."""

import re

from pydantic import Field, field_validator

from loadplan_schemas.settings.section import Section

CRON_FIELDS = (
    set(map(str, range(60))),
    set(map(str, range(24))),
    set(map(str, range(1, 32))),
    {*map(str, range(1, 13)), "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"},
    {*map(str, range(8)), "sun", "mon", "tue", "wed", "thu", "fri", "sat"},
)


class ScheduleSettings(Section):
    """When `loadplan ui` refreshes the forecast."""

    cron: str = Field("0 6 * * *", description="When to rebuild whatever is stale, in the study's time zone.")
    settle_seconds: float = Field(
        10, ge=0, description="How long changed files must stay unchanged before the sensor reads them."
    )

    @field_validator("cron")
    @classmethod
    def _five_fields(cls, cron: str) -> str:
        fields = cron.lower().split()
        if len(fields) != len(CRON_FIELDS) or not all(map(_is_cron_field, fields, CRON_FIELDS)):
            raise ValueError('give minute, hour, day, month and weekday, as in "0 6 * * 1" for Mondays at 06:00.')
        return cron


def _is_cron_field(field: str, allowed: set[str]) -> bool:
    ranges = (re.sub(r"/[1-9]\d*$", "", part).split("-", 1) for part in field.split(","))
    return all(ends == ["*"] or {re.sub(r"^0(?=\d)", "", end) for end in ends} <= allowed for ends in ranges)
