"""An assumption whose future does not join its history, as when a scenario's file is in another unit."""

import numpy as np

from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_schemas.findings import Findings, refusal

LARGE_STEP = 1.25
OTHER_UNIT = 20.0
SETTLED_MONTHS = 18
"""A yearly value stands at mid-year, so the first one after the origin can be this far ahead."""


def check_join(name: str, path: Floats, past_months: int, file: str, findings: Findings) -> None:
    """Set the year around the first future value against history's last. A path that always swings may go on."""
    past, ahead = path[:past_months], path[past_months:][:SETTLED_MONTHS][-12:]
    if past.min() <= 0 or ahead.mean() <= 0:
        return
    ratio = ahead.mean() / past[-12:].mean()
    step, usual = max(ratio, 1 / ratio), np.exp(np.abs(np.log(past[12:] / past[:-12])).max(initial=0))
    if step > max(LARGE_STEP, usual**2):
        message = (
            f"{file}: {name} goes to {ratio:.3g} times its last year of history as the forecast starts. If the future "
            "is in another unit or for another area, convert it, or give the last year of history in the same way."
        )
        if step > OTHER_UNIT:
            raise refusal("assumption_jumps", message, file)
        findings.warn("assumption_jumps", message, file)
