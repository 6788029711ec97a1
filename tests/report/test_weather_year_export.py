"""The command line's way to one year's hours in other weather."""

import pandas as pd
import pytest

from loadplan.cli import main


def export(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(["export", *map(str, arguments)])
    return ended.value.code


def test_each_case_has_every_hour_of_the_local_year(electric, tmp_path):
    options = ["--table", "weather_year_hours", "--year", 2022, "--simulated", 2, "--to", tmp_path]
    assert export(electric.folder, *options) == 0
    hours = pd.read_csv(tmp_path / "weather_year_hours.csv")
    assert list(hours) == ["weather_year", "hour_start_utc", "load_mw"]
    stamps = hours.groupby("weather_year")["hour_start_utc"].agg(["min", "count"])
    assert stamps.to_numpy().tolist() == [["2022-01-01 05:00:00", 8760]] * 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--table weather_year_hours", "--year 2030"),
        ("--shift-days 2", "go only with"),
        ("--table weather_year_hours --year 2022 --vintage old", "out of the vintage"),
    ],
)
def test_options_that_do_not_go_together_are_explained(tmp_path, capsys, options, words):
    assert export(tmp_path, *options.split()) == 2
    assert words in capsys.readouterr().err
