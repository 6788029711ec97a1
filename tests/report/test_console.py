"""What `loadplan run` prints, held against the database and the report of the same run."""

import pytest
from tests import studies
from tests.report.conftest import MODELS
from tests.report.reader import Report, as_printed

from loadplan.cli import main
from loadplan.cli.results import show_summary
from loadplan.receipt import read_receipt


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        assert ended.value.code == 0
        return capsys.readouterr().out

    return run


def cells(text, title, label):
    """The figures of a row in the table under this title."""
    line = next(line for line in text.partition(title)[2].splitlines() if line.startswith(label))
    return line.removeprefix(label).split()


def test_it_leads_with_the_1_in_2_peaks_and_has_the_reports_sales(electric, cli):
    text = cli("run", electric.folder)
    peak, summer, winter, energy, sales = cells(text, "scenario base", "2023")
    likely = electric.sql("select season, peak_1_in_2_mw from seasonal_peaks where scenario = 'base' and year = 2023")
    assert all(map(as_printed, (peak, summer, winter), (likely["year"], likely["summer"], likely["winter"])))
    [(made, billed)] = electric.sql(
        "select energy_mwh, billed_mwh from yearly_forecast where scenario = 'base' and year = 2023"
    ).items()
    assert as_printed(energy, made / 1000)
    assert as_printed(sales, billed / 1000)
    assert as_printed(electric.table("By year").loc["2023", "Billed sales (GWh)"], billed / 1000)


def test_notes_wait_for_verbose(electric, cli):
    notes = electric.sql("select message, 1 from findings where severity = 'info' and scenario in ('', 'base')")
    brief, full = cli("run", electric.folder), cli("run", electric.folder, "--verbose")
    assert f"{len(notes)} notes" in brief
    assert [(note in brief, note in full) for note in notes] == [(False, True)] * len(notes)


def test_many_warnings_scenarios_and_years_still_fit_450_words(electric, capsys):
    summary = read_receipt(electric.folder).summary
    names = [f"s{number}" for number in range(100)]
    summary["years"] = {name: [[year, 12, 1e6, 2e6, 1e3] for year in range(2022, 2072)] for name in names}
    summary["peaks"] = dict.fromkeys(names, summary["peaks"]["base"])
    summary["findings"] = [["", f"kind_{n % 9}", "warning", f"Warning {n}: {'word ' * 50}ends."] for n in range(40)]
    show_summary(electric.folder, summary, names, {}, verbose=False)
    text = capsys.readouterr().out
    assert len(text.split()) <= 440
    assert 0 < text.count("ends.") == text.count("warning:")
    assert f"{40 - text.count('ends.')} more, in the report and --verbose" in text


def test_a_monthly_rerun_says_what_changed_and_the_variance(cli, tmp_path):
    sales = studies.monthly_sales(studies.daily_weather())
    studies.write_study(tmp_path, MODELS, end_year=2023, sales=sales[sales["month"] <= "2021-10"])
    assert "There is no peak forecast. inputs/hourly_load.csv" in cli("freeze", tmp_path, "plan")
    later = sales["month"] > "2021-10"
    sales.loc[later, "sales_mwh"] *= 1.05
    sales.to_csv(tmp_path / "inputs/sales.csv", index=False)
    plan = [" ".join(line.split()) for line in cli("run", tmp_path, "--dry-run").splitlines()]
    assert "inputs history inputs/sales.csv changed" in plan
    assert "class_models, calendarized_energy" in plan[-1]
    text, report = cli("run", tmp_path), Report(tmp_path)
    assert "inputs/sales.csv changed" in text.partition("Since the last run: ")[2].splitlines()[0]
    assert "Sales now run to December 2021; at the last run they ran to October 2021." in text
    plan = report.sql("select year(month), sum(billed_mwh) / 1000 from vintage_sales group by 1")
    now = report.sql("select year, billed_mwh / 1000 from yearly_forecast")
    assert as_printed(cells(text, "Change since the last run", "2023")[2].replace("-", "−"), now[2023] - plan[2023])
    budget, actual, *_ = cells(text, 'against "plan"', "Nov 2021 to Dec 2021")
    assert as_printed(budget, plan[2021])
    assert as_printed(actual, sales.loc[later, "sales_mwh"].sum() / 1000)
