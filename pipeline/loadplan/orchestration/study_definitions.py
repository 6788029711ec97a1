"""Everything that Dagster loads for one study."""

import logging
from pathlib import Path

import dagster as dg

from loadplan.engine.graph import graph
from loadplan.orchestration.assets import report_asset, step_assets
from loadplan.orchestration.outside_runs import outside_run_sensor
from loadplan.orchestration.refresh import change_sensor, forecast_job, refresh_schedule
from loadplan.orchestration.run_state import run_state_resource
from loadplan.study import load_study
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.study import Settings


@dg.logger({"log_level": dg.Field(str, default_value="WARNING")})
def terminal_logger(context: dg.InitLoggerContext) -> logging.Logger:
    """The UI has every event. By default the terminal would too, at several hundred lines a run."""
    logger = logging.Logger("loadplan", context.logger_config["log_level"])
    logger.addHandler(logging.StreamHandler())
    return logger


def study_definitions(folder: Path) -> dg.Definitions:
    """Runs read the study afresh, so only a new cron, time zone or fuel needs the definitions reloaded."""
    try:
        settings = load_study(folder).base
    except StudyError:
        settings = Settings(timezone="UTC")  # keep the UI up: its runs and its sensor say what is wrong
    return dg.Definitions(
        assets=[*(step_assets(step, settings.fuel) for step in graph().steps), report_asset()],
        jobs=[forecast_job],
        schedules=[refresh_schedule(folder, settings.schedule.cron, settings.timezone)],
        sensors=[change_sensor(folder), outside_run_sensor(folder)],
        loggers={"console": terminal_logger},
        resources={"study": run_state_resource(folder)},
        # A process for each step would cost seconds apiece; scenarios run in parallel as separate runs instead.
        executor=dg.in_process_executor,
    )
