"""What all sections of `study.toml` share."""

from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from loadplan_schemas.names import as_read


def _each_once(table: Any) -> Any:
    spellings: dict[str, str] = {}
    for name in map(str, table) if isinstance(table, dict) else ():
        if (twin := spellings.setdefault(as_read(name), name)) != name:
            raise ValueError(f'"{twin}" and "{name}" are one name. Spell them alike, and give it once.')
    return table


Value = TypeVar("Value")
Name = Annotated[str, AfterValidator(as_read)]
"""A class, company, station or the like, which may be spelled as its file has it."""
ByName = Annotated[dict[Name, Value], BeforeValidator(_each_once)]


class Section(BaseModel):
    """A table of settings. Unknown keys are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, populate_by_name=True)


class Future:
    """Marks a setting, or a whole section, that a scenario may override: `Annotated[float, Future]`.

    Such a setting must leave the fitted models valid, since every scenario shares them.
    """
