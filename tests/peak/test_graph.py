import numpy as np
import pandas as pd
import pytest
from tests import studies
from tests.peak.synthetic import monthly_peaks, true_sendout, write_gas_study

from loadplan_schemas.findings import StudyError

SYSTEM = monthly_peaks()
END_USES = "year,sector,end_use,intensity\n" + "".join(
    f"{year},residential,{use},{kwh}\n"
    for year, lighting in ((2010, 2000), (2021, 2000), (2024, 500))
    for use, kwh in (("heating", 1500), ("cooling", 1000), ("lighting", lighting), ("misc", 4500))
)


@pytest.fixture
def study(builder_for, tmp_path):
    """The small study with monthly peaks and no hours, and these `[peak]` settings."""

    def build(settings="", **inputs):
        return builder_for(studies.write_study(tmp_path, f"[peak]\n{settings}", **({"system": SYSTEM} | inputs)))

    return build


def findings_of(builder, step):
    return [
        finding
        for (name, _), outcome in builder.outcomes.items()
        if name == step
        for finding in outcome.record.findings
    ]


def true_normal_peaks():
    """Each month's mean peak in history, grown at the true 1% a year to 2022."""
    months = pd.DatetimeIndex(SYSTEM["month"])
    return (SYSTEM["peak_mw"] * 1.01 ** (2022 - months.year)).groupby(months.month).mean().to_numpy()


@pytest.mark.parametrize("method", ["auto", "end_use", "economic", "class_load"])
def test_each_regression_forecasts_the_true_peaks_from_monthly_history(study, method):
    builder = study(f'method = "{method}"' + '\nnormals = "average"' * (method == "end_use"))
    peaks = builder.table("peak_forecast")
    assert np.abs(peaks["peak_mw"][:12] / true_normal_peaks() - 1).mean() < 0.035
    assert (peaks["peak_1_in_10_mw"] / peaks["peak_mw"]).between(1.01, 1.2).all()
    assert builder.table("peak_model_statistics")["observations"].tolist() == [84]


def test_a_season_whose_peaks_have_parted_from_sales_keeps_its_new_level(study):
    """From 2019 winter's peaks are 15% higher, and neither summer's nor sales are."""
    months = pd.DatetimeIndex(SYSTEM["month"])
    rise = 1 + 0.15 * (months.year >= 2019) * (1 + np.cos(np.pi * (months.month - 1) / 6)) / 2
    peaks = study(system=SYSTEM.assign(peak_mw=SYSTEM["peak_mw"] * rise)).table("peak_forecast")["peak_mw"][:12]
    january, july = (peaks / true_normal_peaks())[[0, 6]]
    assert (january, july) == pytest.approx((1.15, 1), abs=0.035)


def test_the_drifts_can_be_turned_off(study):
    assert "drift" in study().table("peak_model_statistics")["equation"].item()
    assert "drift" not in study("level_drift = 0\nharmonic_drift = 0").table("peak_model_statistics")["equation"].item()


def test_ranked_normals_raise_the_years_peak(study):
    ranked, average = (
        study(f'method = "end_use"\nnormals = "{normals}"').table("gross_peak")["peak_mw"].max()
        for normals in ("rank", "average")
    )
    assert 1 < ranked / average < 1.05


def test_the_analysts_terms_replace_the_methods_and_can_be_repeated_from_the_tables(study):
    builder = study('terms = ["load", "peak_cdd", "peak_hdd", "from(2019-01)"]')
    design = builder.table("peak_model_design").pivot(index="month", columns="term", values="value")
    repeated = np.linalg.lstsq(design, SYSTEM["peak_mw"])[0]
    coefficients = builder.table("peak_model_coefficients").set_index("term")["coefficient"]
    assert coefficients[design.columns].to_numpy() == pytest.approx(repeated)


def test_saving_an_end_use_that_is_on_at_the_peak_saves_more_peak(study):
    def growth(fraction):
        settings = f'method = "end_use"\ncoincidence = {{ lighting = {fraction} }}'
        base = study(settings, end_uses=END_USES).table("peak_variables")["base_var"]
        return base.iloc[-1] / base.iloc[83]

    assert growth(3) < growth(0)


def test_a_scenarios_losses_reach_a_regressions_peak(study):
    builder = study("[scenarios.lossy]\nenergy.loss_share = 0.24")
    base, lossy = (builder.table("gross_peak", name)["peak_mw"] for name in ("base", "lossy"))
    np.testing.assert_allclose(lossy / base, 0.95 / 0.76)


def test_with_no_peak_history_one_line_names_the_file(study):
    builder = study(system=None)
    assert builder.table("peak_forecast").empty
    (note,) = findings_of(builder, "peak_model")
    assert "inputs/system.csv" in note.message
    assert set(builder.table("yearly_bands")["measure"]) == {"sales", "energy"}


def test_peaks_from_before_a_class_has_sales_are_not_fitted(study):
    sales = studies.monthly_sales(studies.daily_weather())
    builder = study(sales=sales[(sales["class"] == "residential") | (sales["month"] >= "2018-04")])
    assert builder.table("peak_model_statistics")["first_month"][0] == pd.Timestamp("2019-03")


def test_a_single_year_of_undated_peaks_is_enough(study):
    peaks = study(system=SYSTEM[["month", "peak_mw"]].tail(12)).table("gross_peak")
    assert np.abs(peaks["peak_mw"][:12] / true_normal_peaks() - 1).mean() < 0.05


@pytest.mark.parametrize(
    ("factor", "code"), [(1000, "peak_load_factor"), (np.where(SYSTEM.index == 40, 1.6, 1), "peak_outlier"), (1, None)]
)
def test_doubtful_peaks_are_reported(study, factor, code):
    builder = study(system=SYSTEM.assign(peak_mw=SYSTEM["peak_mw"] * factor))
    builder.table("peak_model_fit")
    assert {note.code for note in findings_of(builder, "peak_model")} - {"peak_model"} == {code} - {None}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('terms = ["heat_vars"]', 'Did you mean "heat_var"'),
        ('method = "hourly"', "needs an hourly model"),
        ('method = "hourly"\nar = 1', "peak.ar has no effect"),
        ('method = "economic"\ncoincidence = { residential = 2 }', "no term reads base_var"),
        ("design_temperatures = { cold = -200 }", "design_temperatures.cold"),
        ("seasons = { winter = [1, 12, 2] }", "in order of time"),
    ],
)
def test_wrong_settings_are_refused(study, settings, message):
    with pytest.raises(StudyError, match=message):
        study(settings).table("design_peaks")


def test_celsius_gives_the_same_peaks(study, builder_for, tmp_path):
    settings = 'method = "class_load"\ndesign_temperatures = {{ cold = {} }}'
    fahrenheit = study(settings.format(-4))
    expected = [fahrenheit.table("peak_forecast")["peak_1_in_10_mw"], fahrenheit.table("design_peaks")["peak_mw"]]
    weather = studies.daily_weather()
    weather[["tmax", "tmin"]] = (weather[["tmax", "tmin"]] - 32) / 1.8
    folder = studies.write_study(tmp_path / "c", f"[peak]\n{settings.format(-20)}", system=SYSTEM, weather=weather)
    (folder / "study.toml").write_text((folder / "study.toml").read_text().replace('"F"', '"C"'))
    celsius = builder_for(folder)
    assert celsius.table("peak_forecast")["peak_1_in_10_mw"].tolist() == pytest.approx(expected[0].tolist(), rel=1e-3)
    assert celsius.table("design_peaks")["peak_mw"].tolist() == pytest.approx(expected[1].tolist(), rel=1e-3)


@pytest.mark.parametrize("method", ["auto", "peak_day"])
def test_the_gas_design_day_meets_the_truth(builder_for, tmp_path, method):
    settings = f'[peak]\nmethod = "{method}"\ndesign_temperatures = {{ design_day = 0 }}'
    design = builder_for(write_gas_study(tmp_path, settings)).table("design_peaks")
    assert design["peak_mw"].tolist() == pytest.approx([true_sendout(0)] * 3, rel=0.02)


def test_a_design_day_that_rises_too_little_draws_a_warning(builder_for, tmp_path):
    settings = '[peak]\nterms = ["fourier(2)"]\ndesign_temperatures = { design_day = 0 }'
    builder = builder_for(write_gas_study(tmp_path, settings))
    builder.table("design_peaks")
    assert [note.code for note in findings_of(builder, "design_peaks")] == ["design_peak_low"]


def test_curtailed_days_do_not_lower_the_design_day(builder_for, tmp_path):
    builder = builder_for(write_gas_study(tmp_path, "[peak]\ndesign_temperatures = { design_day = 0 }", most=130_000))
    assert builder.table("peak_model_fit")["censored"].sum() > 8
    assert builder.table("design_peaks")["peak_mw"][0] == pytest.approx(true_sendout(0), rel=0.04)


def test_a_constant_does_not_stand_in_for_base_load(study):
    """Peaks with 1,000 MW that sales do not explain."""

    def terms(settings):
        builder = study(f'method = "end_use"\n{settings}', system=SYSTEM.assign(peak_mw=SYSTEM["peak_mw"] + 1000))
        return set(builder.table("peak_model_coefficients")["term"]), findings_of(builder, "peak_model")

    chosen, notes = terms("")
    assert "constant" not in chosen
    assert any("peak.constant = true" in note.message for note in notes)
    assert "constant" in terms("constant = true")[0]


def test_a_growing_economy_does_not_lower_the_peak(study):
    falling = SYSTEM.assign(peak_mw=SYSTEM["peak_mw"] * 0.95 ** (SYSTEM.index / 12))
    builder = study('method = "economic"', system=falling)
    coefficients = builder.table("peak_model_coefficients").set_index("term")["coefficient"]
    assert (coefficients.filter(regex="income|employment|population") >= 0).all()
    assert "warning" in {
        note.severity for note in findings_of(builder, "peak_model") if note.code == "peak_term_dropped"
    }


def test_more_of_a_classs_load_never_lowers_the_peak_unannounced(study):
    """Peaks that rise with business and fall with homes, as collinear loads can make them seem to."""
    sales = studies.monthly_sales(studies.daily_weather()).pivot(index="month", columns="class", values="sales_mwh")
    system = SYSTEM.assign(
        peak_mw=SYSTEM["peak_mw"] + (3 * sales["commercial"] - 2.5 * sales["residential"]).array / 730
    )
    builder = study('method = "class_load"', system=system)
    slopes = builder.table("peak_model_coefficients").set_index("term")["coefficient"].filter(regex="^(non)?resid")
    assert slopes.min() > 0
    pinned = study('method = "class_load"\nfixed = { nonresidential_load = -1 }', system=system)
    pinned.table("peak_model_fit")
    assert "peak_slope_negative" in {note.code for note in findings_of(pinned, "peak_model")}


@pytest.mark.parametrize(("method", "codes"), [("economic", ["peak_ignores_sales"]), ("monthly", [])])
def test_an_assumption_that_cannot_reach_the_peak_is_reported(study, method, codes):
    builder = study(
        f'method = "{method}"\n[sae]\nefficiency_growth = {{ "residential.cooling" = 0.02 }}', end_uses=END_USES
    )
    builder.table("gross_peak")
    assert [note.code for note in findings_of(builder, "gross_peak")] == codes
