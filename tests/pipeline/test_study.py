"""Reading study.toml and the study's folders."""

import pytest

from loadplan import StudyError
from loadplan.study import load_study

HEAD = 'name = "Énergie"\ntimezone = "America/New_York"\n'


def study_with(folder, text, files=()):
    (folder / "study.toml").write_text(HEAD + text, encoding="utf-8")
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("")
    return load_study(folder)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[forecast]\nend_yeer = 2040", 'line 4: there is no setting forecast.end_yeer. Did you mean "end_year"?'),
        ("[forcast]\nend_year = 2040", 'line 3: there is no setting forcast. Did you mean "forecast"?'),
        ("end_year = 2040", "It belongs under [forecast]."),
        ('[forecast]\nfuel = "gas"', "Move fuel to the top of the file"),
        ('fuel = "coal"', "line 3: fuel = \"coal\": it should be 'electric' or 'gas'."),
        ("[forecast]\nend_year = 20450", "forecast.end_year = 20450"),
        ("[drivers.population]\ngrowth = 2%", "line 4: cannot read `growth = 2%`"),
        ("fuel = “gas”", "curly quotes"),
        ('[inputs.sales]\npath = "C:\\Users\\data.csv"', "Write paths with /"),
        ('[inputs.sale]\npath = "a.csv"', 'there is no input "sale". Did you mean "sales"?'),
        ('[schedule]\ncron = "0 25 * * *"', "minute, hour, day, month and weekday"),
        ('[scenarios."../up"]', "cannot name a scenario"),
        ("[scenarios.high]\n[scenarios.High]", "differ only in case"),
        ("[weather]\nstations = { BTV = 1, btv = 2 }", '"BTV" and "btv" are one name'),
        ("[classes.Homes]\nsplit_month = 3", "line 4: there is no setting classes.Homes.split_month. Did you mean"),
        ("format = 2", "later loadplan"),
    ],
)
def test_a_wrong_setting_is_named_with_its_fix(tmp_path, text, expected):
    with pytest.raises(StudyError) as refused:
        study_with(tmp_path, text)
    assert expected in str(refused.value)


def test_all_wrong_settings_are_listed_at_once(tmp_path):
    (tmp_path / "study.toml").write_text('timezone = "America/New_Yrok"\nfual = "gas"')
    with pytest.raises(StudyError) as refused:
        load_study(tmp_path)
    assert [finding.rows for finding in refused.value.findings] == [(1,), (2,)]
    assert 'Did you mean "America/New_York"?' in str(refused.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_however_an_editor_saves_it(tmp_path, encoding):
    (tmp_path / "study.toml").write_text(HEAD, encoding=encoding, newline="\r\n")
    study = load_study(tmp_path)
    assert study.base.name == "Énergie"
    reported = [(finding.code, '"Énergie"' in finding.message) for finding in study.file_findings()]
    assert reported == ([("encoding_assumed", True)] if encoding == "cp1252" else [])


def test_a_scenario_is_its_differences_from_the_base(tmp_path):
    text = '[forecast]\nend_year = 2040\n[scenarios.observed]\nweather = "actual"\n[scenarios.long]\nend_year = 2050'
    study = study_with(tmp_path, text, ["scenarios/boom/economics.csv", "inputs/economics.csv"])
    forecasts = {name: (each.forecast.end_year, each.forecast.weather) for name, each in study.scenarios.items()}
    assert forecasts == {
        "base": (2040, "normal"),
        "observed": (2040, "actual"),
        "long": (2050, "normal"),
        "boom": (2040, "normal"),
    }
    assert [file.label for file in study.files("economics", "boom")] == ["scenarios/boom/economics.csv"]
    assert [file.label for file in study.files("economics", "long")] == ["inputs/economics.csv"]


@pytest.mark.parametrize(
    ("text", "files", "expected"),
    [
        ('[scenarios.other]\ntemperature_unit = "C"', [], "cannot change temperature_unit"),
        ('[scenarios.other]\ninputs.sales.path = "a.csv"', [], "cannot change inputs.sales.path"),
        ("", ["scenarios/other/sales.csv"], "a scenario cannot replace sales"),
        ("[scenarios.other]\ndrivers.population.grwth = 0.02", [], 'Did you mean "growth"?'),
    ],
)
def test_a_wrong_scenario_is_set_aside(tmp_path, text, files, expected):
    study = study_with(tmp_path, text, files)
    assert list(study.scenarios) == ["base"]
    assert expected in str(study.broken["other"])


def test_a_misspelt_file_is_reported(tmp_path):
    study = study_with(tmp_path, "", ["inputs/Hourly Load.CSV", "inputs/econmics.csv", "inputs/~$sales.xlsx"])
    [finding] = study.file_findings()
    assert finding.file == "inputs/econmics.csv"
    assert 'Did you mean "economics"?' in finding.message
    assert [file.label for file in study.files("hourly_load", None)] == ["inputs/Hourly Load.CSV"]


def test_settings_pasted_with_no_break_spaces(tmp_path):
    (tmp_path / "study.toml").write_text(
        'timezone\xa0=\xa0"UTC"\n[forecast]\n\xa0\xa0end_year = 2040', encoding="utf-8"
    )
    assert load_study(tmp_path).base.forecast.end_year == 2040


def test_settings_may_spell_a_name_as_its_file_does(tmp_path):
    text = """
    [weather.class_stations]
    "LG&E.Small C&I" = { USW00014821 = 1, "St. Paul" = 2 }
    [classes."Rate 1.5"]
    together_with = ["Résidentiel"]
    [layers.vehicles]
    units = { 2030 = 5 }
    class = "KU.Residential"
    """
    settings = study_with(tmp_path, text).base
    assert settings.weather.class_stations == {"lg_e.small_c_i": {"usw00014821": 1, "st_paul": 2}}
    assert settings.classes["rate_1_5"].together_with == ["residentiel"]
    assert settings.layers.vehicles["vehicles"].customer_class == "ku.residential"
