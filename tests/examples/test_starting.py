"""`loadplan demo` and `loadplan init`, as a user meets them."""

import re
import tomllib

import pytest
from tests import studies

from loadplan.cli import building, main
from loadplan.engine.graph import graph
from loadplan.examples import demo_study
from loadplan.examples.catalogue import TEMPLATES
from loadplan.examples.writing import settings_text, write_example


@pytest.fixture
def loadplan(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code, "".join(capsys.readouterr())

    return command


@pytest.fixture
def forecasts(monkeypatch):
    """The folders that `demo` asks to have forecast."""
    folders = []
    monkeypatch.setattr(building, "run", folders.append)
    return folders


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_second_demo_keeps_edits(loadplan, forecasts, tmp_path):
    folder = tmp_path / "loadplan-demo"
    assert loadplan("demo")[0] == 0
    settings = folder / "study.toml"
    settings.write_bytes(settings.read_bytes().replace(b"end_year = 2050", b"end_year = 2030"))
    (folder / "inputs" / "solar.csv").unlink()
    edited = contents(folder)
    assert loadplan("demo")[0] == 0
    assert demo_study().resolve() == folder
    assert contents(folder) == edited
    assert forecasts == [folder, folder]


@pytest.mark.parametrize("command", ["demo", "init"])
def test_another_study_is_left_alone(loadplan, forecasts, tmp_path, command):
    before = contents(studies.write_study(tmp_path / "mine"))
    status, printed = loadplan(command, "mine")
    assert (status, contents(tmp_path), forecasts) == (2, before, [])
    assert "new folder" in printed


@pytest.mark.parametrize("place", ["notes.txt", "notes.txt/study"])
def test_a_file_is_not_a_folder(loadplan, tmp_path, place):
    (tmp_path / "notes.txt").write_text("mine")
    status, printed = loadplan("init", place)
    assert status == 2
    assert "notes.txt is a file" in printed


def test_init_writes_two_inputs_and_says_what_to_do(loadplan, tmp_path):
    status, printed = loadplan("init", "my utility")
    assert status == 0
    assert {path.name for path in contents(tmp_path)} == {"study.toml", "sales.csv", "weather.csv"}
    assert 'loadplan run "my utility"' in printed


def test_synthetic_inputs_never_join_a_users_own(loadplan, tmp_path):
    (tmp_path / "inputs").mkdir()
    (tmp_path / "inputs" / "sales.xlsx").write_text("mine")
    assert loadplan("init", ".", "--template", "gas")[0] == 2
    assert loadplan("init", ".")[0] == 0
    assert {path.name for path in contents(tmp_path)} == {"study.toml", "sales.xlsx"}


def test_a_write_that_was_cut_short_is_finished_with_the_same_bytes(tmp_path):
    settings, *_, last = write_example("fourier", tmp_path)
    whole = contents(tmp_path)
    settings.unlink()
    last.unlink()
    write_example("fourier", tmp_path)
    assert contents(tmp_path) == whole


@pytest.mark.parametrize(("arguments", "expected"), [(["--help"], 0), (["mine", "--template", "itron"], 2)])
def test_the_templates_are_listed(loadplan, tmp_path, arguments, expected):
    status, printed = loadplan("init", *arguments)
    assert status == expected
    assert all(re.search(f"{name} +{re.escape(summary)}\n?", printed) for name, summary in TEMPLATES.items())
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["demo", *TEMPLATES])
def test_every_example_is_stamped_and_labelled(name):
    settings = tomllib.loads(settings_text(name))
    assert settings["format"] == 1
    assert "synthetic" in settings["name"].lower()


def test_the_commented_settings_work_when_uncommented(builder_for, tmp_path):
    settings = write_example("basic", tmp_path)[0]
    text, count = re.subn(r"(?m)^# (?=\[|[\w.]+ = )", "", settings_text("basic"))
    assert count > 15
    settings.write_text(text, encoding="utf-8")
    builder = builder_for(tmp_path)
    base, plant, warmer = (builder.table("energy_forecast", name)["energy_mwh"] for name in builder.study.scenarios)
    # December 2050: 10 MW at a load factor of 0.8, with losses of 6%.
    assert (plant - base).iloc[-1] == pytest.approx(10 * 0.8 * 744 / 0.94, rel=0.001)
    assert warmer.iloc[-1] < base.iloc[-1]


def test_a_users_own_two_files_run_under_the_basic_settings(builder_for, tmp_path):
    studies.write_study(tmp_path, economics=None)
    (tmp_path / "study.toml").write_text(settings_text("basic"), encoding="utf-8")
    builder = builder_for(tmp_path)
    assert builder.build_all(graph().producer.values()) == []
    assert {finding.severity for outcome in builder.outcomes.values() for finding in outcome.record.findings} == {
        "info"
    }
    assert builder.table("sales_forecast")["month"].dt.year.agg(["min", "max"]).tolist() == [2022, 2041]
