"""The database's account of itself: what is in it, whether it is current, and what was noticed on the way."""

from loadplan_schemas.columns import column, table, text

DATABASE_FORMAT = 1

SCENARIO = {"scenario": text("The scenario; blank for what is built once, from history.")}
ASSET = {"asset": text("The table.")}

STUDY = table(
    "study",
    "One row that describes the study and this file.",
    {
        "format": column("integer", "The version of the database format."),
        "name": text("The study's name."),
        "fuel": text("electric or gas."),
        "timezone": text("The time zone of local dates and hours."),
        "temperature_unit": text("F or C."),
        "loadplan_version": text("The version of loadplan that wrote the file."),
        "libraries": text("The versions of the numeric libraries, as JSON."),
        "published_utc": column("hour", "When the file was written."),
    },
)

SCENARIOS = table(
    "scenarios",
    "Each scenario, and whether its rows answer to the study as it stood when the file was written.",
    {
        "scenario": text("The scenario."),
        "status": text("Whether its tables are current.", choices=["fresh", "stale", "not built"]),
        "problem": text("Why its last build failed; blank if it did not."),
        "overrides": text("How its settings differ from the base, as `study.toml` text."),
        "settings": text("The settings written for it, its own and the study's, as JSON."),
    },
    key=["scenario"],
)

ASSET_STATUS = table(
    "asset_status",
    "Each table's rows for each scenario, and whether they are current.",
    {
        **ASSET,
        **SCENARIO,
        "status": text("Stale rows were built from earlier inputs or settings.", choices=["fresh", "stale"]),
        "row_count": column("integer", "The number of rows."),
        "extra_columns": text("The columns that the study names, as JSON."),
        "version": text("The hash of the rows."),
        "fingerprint": text("The hash of the code, settings and inputs that made them."),
    },
    key=["asset", "scenario"],
)

FINDINGS = table(
    "findings",
    "Every repair, assumption and warning.",
    {
        **ASSET,
        **SCENARIO,
        "code": text("A name for the kind of finding, which stays the same between releases."),
        "severity": text("info or warning.", choices=["info", "warning"]),
        "message": text("What was found, and what was done."),
        "file": text("The file concerned, if any."),
        "rows": text("The rows concerned, separated by commas."),
    },
)

ASSET_CHECKS = table(
    "asset_checks",
    "The result of every check besides the schemas, which all stored tables pass.",
    {
        **ASSET,
        **SCENARIO,
        "check_name": text("The check."),
        "passed": column("flag", "Whether it passed."),
        "blocking": column("flag", "Whether a failure would have stopped the forecast."),
        "detail": text("The figures that decided it."),
    },
    key=["asset", "scenario", "check_name"],
)

RECORDS = (STUDY, SCENARIOS, ASSET_STATUS, FINDINGS, ASSET_CHECKS)
