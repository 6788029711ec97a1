"""Every table's pandera schema, a module a subject."""

import importlib
import pkgutil
from functools import cache

from loadplan_schemas.columns import Table, facts_of


@cache
def input_tables() -> dict[str, Table]:
    """The schema of each file that a study may hold, by the file's name."""
    modules = [importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    tables = [value for module in modules for value in vars(module).values() if isinstance(value, Table)]
    return {facts_of(schema)["input"]: schema for schema in tables if str(schema.name).startswith("input_")}
