"""Everything that Dagster loads for one study."""

from pathlib import Path

import dagster as dg

from loadplan.orchestration.assets import study_assets
from loadplan.orchestration.refresh import change_sensor, refresh_schedule
from loadplan.orchestration.watching import status_sensor
from loadplan.study import load_study
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.study import Settings


def study_definitions(folder: Path) -> dg.Definitions:
    """Runs read the study afresh, so only a new name, cron, time zone or fuel needs the definitions reloaded."""
    try:
        settings = load_study(folder).base
    except StudyError:
        settings = Settings(name=folder.name, timezone="UTC")  # keep the UI up, to say what is wrong
    job = dg.define_asset_job("forecast", description=f"{settings.name}: builds what has changed, and reuses the rest.")
    return dg.Definitions(
        assets=study_assets(folder, settings),
        jobs=[job],
        schedules=[refresh_schedule(folder, job, settings.schedule.cron, settings.timezone)],
        sensors=[change_sensor(folder), status_sensor(folder)],
        executor=dg.in_process_executor,
    )
