"""A study's Dagster instance without a server: ticks are evaluated as the daemon would, and runs executed here."""

import json
from datetime import UTC, datetime

import dagster as dg

from loadplan.orchestration.home import prepare_home
from loadplan.orchestration.study_definitions import study_definitions

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


class Ui:
    def __init__(self, study):
        self.study, self.cursors = study, {}
        self.instance = dg.DagsterInstance.from_config(str(prepare_home(study)))
        self.instance.add_dynamic_partitions("scenario", ["base", "fast"])
        self.definitions = study_definitions(study)
        self.repository = self.definitions.get_repository_def()

    def schedule(self):
        with dg.build_schedule_context(self.instance, datetime.now(UTC), repository_def=self.repository) as context:
            return self.definitions.resolve_schedule_def("refresh").evaluate_tick(context)

    def sensor(self, name="study_changes"):
        options = {"repository_def": self.repository, "instance_ref": self.instance.get_ref()}
        with dg.build_sensor_context(self.instance, self.cursors.get(name), **options) as context:
            tick = self.repository.get_sensor_def(name).evaluate_tick(context)
        self.cursors[name] = tick.cursor
        # On a slow machine, recording every scenario takes more than one tick.
        is_partial = "is recorded" in (tick.skip_message or "") and json.loads(tick.cursor)["waiting"]
        return self.sensor(name) if is_partial else tick

    def settled(self):
        """The tick of `study_changes` once the files, as they are now, have been still for long enough."""
        tick = self.sensor()
        if "settle" not in (tick.skip_message or ""):
            return tick
        cursor = json.loads(tick.cursor)
        self.cursors["study_changes"] = json.dumps(
            cursor | {"since": cursor["since"] - 60, "fresh_at": cursor["since"]}
        )
        return self.sensor()

    def execute(self, tick):
        [request] = tick.run_requests
        return self.materialize([key.path[0] for key in request.asset_selection], request.partition_key, request.tags)

    def materialize(self, names, scenario=None, tags=None):
        return self.definitions.resolve_job_def("forecast").execute_in_process(
            QUIET,
            self.instance,
            partition_key=scenario,
            raise_on_error=False,
            asset_selection=[dg.AssetKey(name) for name in names],
            tags=tags,
        )

    def statuses(self, name):
        partitions = self.repository.asset_graph.get(dg.AssetKey(name)).partitions_def
        statuses = self.instance.get_status_by_partition(dg.AssetKey(name), ["base", "fast"], partitions)
        return [status and status.name for status in statuses.values()]

    def check(self, asset, name):
        """The latest evaluation of a check."""
        key = dg.AssetCheckKey(dg.AssetKey(asset), name)
        return self.instance.get_latest_asset_check_evaluation_record(key).evaluation

    def summary(self, result):
        return self.instance.get_run_by_id(result.run_id).tags["loadplan/summary"]


def materializations(result):
    events = (event.materialization for event in result.get_asset_materialization_events())
    return {(event.asset_key.path[0], event.partition): event for event in events}


def failure(result):
    return result.failure_data_for_node("build_forecast").user_failure_data.description
