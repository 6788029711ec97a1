"""Inputs held against each other: each may be sound by itself, and still not describe the same system."""

from collections.abc import Collection

from loadplan_assets.inputs.reading import quoted, some
from loadplan_schemas.findings import Findings


def check_companies(name: str, given: Collection[str], selling: Collection[str], findings: Findings) -> None:
    """Hourly series that are kept apart must be those of the companies that have sales."""
    if not any(given) or set(given) == set(selling):
        return
    listed = ", ".join(quoted(company) for company in sorted(given))
    if any(selling):
        problem = f"sales are for {some([quoted(company) for company in sorted(selling)], 20)}"
        fix = f"Give each company one series, with inputs.{name}.rename and exclude where the names differ. Or, to"
    else:
        problem, fix = "sales have no companies", "To"
    combine = "add" if name == "hourly_load" else "average"
    message = (
        f"The {name} input holds more than one zone or company, {listed}, and {problem}. {fix} take one or {combine} "
        f"several as the system's, set inputs.{name}.zone = [{listed}], less those that are not yours."
    )
    findings.error("choice_needed", message)
