"""What `workspace.yaml` and `loadplan ui` load: the study that `LOADPLAN_STUDY` names, or else the demo."""

import os

from loadplan.examples import demo_study
from loadplan.layout import study_folder
from loadplan.orchestration.refresh import seed_partitions
from loadplan.orchestration.server import STUDY_VARIABLE
from loadplan.orchestration.study_definitions import study_definitions

_folder = study_folder(os.environ.get(STUDY_VARIABLE) or demo_study())
defs = study_definitions(_folder)
if os.environ.get("DAGSTER_HOME"):
    seed_partitions(_folder)
