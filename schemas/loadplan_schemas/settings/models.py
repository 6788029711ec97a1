"""The `[models]` section."""

from typing import Literal

from pydantic import Field

from loadplan_schemas.settings.section import Section

Style = Literal["accurate", "classic"]


class AutomaticSettings(Section):
    """How the models that `[classes]` leaves out are chosen."""

    style: Style = Field(
        "accurate",
        description="`classic` chooses plain regressions, as utilities file them, with no weights, priors or drifts.",
    )
    cross_check: Style | None = Field(
        None,
        description="A style in which every class is also forecast, to be shown beside the forecast in the report.",
    )
