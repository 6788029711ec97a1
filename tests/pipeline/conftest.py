import shutil
from dataclasses import dataclass

import pytest

from loadplan.cli import main
from loadplan.runs.run import run_study
from tests.studies import write_study

SCENARIO = "[scenarios.fast]\ndrivers.population.growth = 0.03\n"


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("built") / "study", SCENARIO, end_year=2023)
    assert run_study(folder).error() is None
    return folder


@pytest.fixture
def built(built_once, tmp_path):
    """A published study with the scenarios base and fast, for the test to change."""
    return shutil.copytree(built_once, tmp_path / "study")


@pytest.fixture(scope="session")
def dagster_home(tmp_path_factory):
    """Dagster's empty databases, which are slow to make."""
    import dagster as dg

    home = tmp_path_factory.mktemp("home")
    dg.DagsterInstance.from_config(str(home)).dispose()
    return home


@pytest.fixture
def ui(built, dagster_home):
    from tests.pipeline.ticks import Ui

    shutil.copytree(dagster_home, built / ".loadplan/dagster")
    ui = Ui(built)
    yield ui
    ui.instance.dispose()


@dataclass
class Ended:
    status: int
    text: str


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and gives its exit status and all that it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert "Traceback" not in printed.out + printed.err
        return Ended(ended.value.code, printed.out + printed.err)

    return run
