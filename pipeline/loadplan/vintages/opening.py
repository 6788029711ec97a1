"""Finding a frozen vintage's database."""

import json
from pathlib import Path

from loadplan.digests import sha256
from loadplan.layout import VINTAGE_FILE
from loadplan.vintages.freeze import VINTAGE_FORMAT
from loadplan_assets.inputs.locate import VINTAGES, visible
from loadplan_schemas.findings import did_you_mean, refusal


def vintage_names(folder: Path) -> list[str]:
    return [path.name for path in visible(folder / VINTAGES) if (path / VINTAGE_FILE).is_file()]


def vintage_database(folder: Path, name: str) -> Path:
    """The database, once it is known to be the one that was frozen."""
    if name not in vintage_names(folder):
        raise refusal("unknown_vintage", f'There is no vintage "{name}". {did_you_mean(name, vintage_names(folder))}')
    database = folder / VINTAGES / name / "forecast.duckdb"
    try:
        manifest = json.loads(database.with_name(VINTAGE_FILE).read_bytes())
        if manifest["format"] > VINTAGE_FORMAT:
            raise refusal("later_format", f"vintages/{name} was frozen by a later loadplan. Upgrade loadplan.")
        whole = manifest["sha256"][database.name] == sha256(database)
    except (OSError, ValueError, KeyError, TypeError):
        whole = False
    if not whole:
        raise refusal("vintage_damaged", f"vintages/{name} has been altered or damaged. Restore it from a backup.")
    return database
