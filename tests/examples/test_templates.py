"""Each template runs whole, and finds the truth that made its inputs."""

import numpy as np
import pytest

from loadplan.examples.utilities import basic, companies, distributed_lags, fourier, gas, grid, sae


def test_basic(example):
    study = example("basic")
    assert study.warnings() == {"example_weather"}
    days = study.table("input_weather").set_index("date").loc["2006":, "tavg"]
    heating, cooling = (60 - days).clip(lower=0).mean(), (days - 65).clip(lower=0).mean()
    first_year = study.table("sales_forecast").query("month < '2027'").groupby("class")["calendar_mwh"].sum()
    for name, kwh in basic.DAILY_KWH.items():
        customers = basic.CUSTOMERS[name] * (1 + basic.GROWTH[name])
        assert first_year[name] == pytest.approx(np.dot(kwh, [1, heating, cooling]) * 0.365 * customers, rel=0.015)


def test_sae(example):
    study = example("sae", 2030)
    assert study.warnings() == set()
    calibration = study.table("sae_calibration").set_index("class").loc["residential"]
    slopes = {
        f"x{group}": sae.HOME_FACTORS[group] / calibration["other_factor"] for group in ("heat", "light", "other")
    }
    # The truth's heating is that of the calendar year 2025, and XHeat's that of its bills, which start in a cold month.
    days = study.table("input_weather").set_index("date").loc["2025", "tavg"]
    slopes["xheat"] *= calibration["base_year_hdd"] / (sae.BASE_C - days).clip(lower=0).sum()
    study.assert_recovers("residential.use", slopes, within=0.07)
    study.assert_recovers(
        "commercial.customers", {"months(may, jun, jul, aug, sep)": sae.SUMMER_BUSINESSES, "ma(1)": 0.4}
    )
    peak = study.table("peak_model_coefficients").set_index("term")["coefficient"] * (1 - sae.LOSS_SHARE)
    assert peak[["base_var", "heat_var"]].tolist() == pytest.approx([1, sae.HEATING_AT_PEAK], rel=0.06)
    assert study.table("loss_factors")["factor"].mean() == pytest.approx(1 / (1 - sae.LOSS_SHARE), abs=0.01)
    last = {name: study.yearly("peak_forecast", "peak_mw", name)[2030] for name in study.scenarios}
    assert last["efficient"] < last["base"] < last["electric_new_homes"]


def test_fourier(example):
    study = example("fourier", 2028)
    assert study.warnings() == set()
    for model, truth in {
        "residential": fourier.RESIDENTIAL,
        "commercial": fourier.BUSINESS,
        "other": fourier.OTHER,
    }.items():
        study.assert_recovers(f"{model}.sales", truth)
    for model, truth, variance in [
        ("energy", fourier.ENERGY, fourier.ENERGY_VARIANCE),
        ("peak", fourier.PEAK, fourier.PEAK_VARIANCE),
    ]:
        variances = {f"variance({term})": value for term, value in variance.items()}
        study.assert_recovers(model, truth | variances, f"{model}_model_coefficients")
    sales, energy = study.yearly("sales_forecast", "calendar_mwh"), study.yearly("energy_forecast", "energy_mwh")
    np.testing.assert_allclose(sales, 0.95 * energy)
    assert study.yearly("energy_forecast", "energy_mwh", "slow_economy")[2028] < energy[2028]


def test_fourier_one_in_ten_peaks_are_exceeded_about_one_month_in_ten(example):
    study = example("fourier", 2028)
    weather, drivers = (fourier.inputs()[name] for name in ("weather", "economics"))
    terms = fourier.variables(weather, drivers).loc["2006":]
    terms = terms.assign(**drivers.loc[2026])
    deviation = fourier.PEAK_DEVIATION * np.exp(fourier.value(fourier.PEAK_VARIANCE, terms) / 2)
    errors = np.random.default_rng(1).normal(0, deviation, (50, len(terms)))
    limit = study.table("peak_forecast")["peak_1_in_10_mw"].to_numpy()[terms.index.month - 1]
    assert 0.06 < (fourier.value(fourier.PEAK, terms).to_numpy() + errors > limit).mean() < 0.16


def test_distributed_lags(example):
    study, truth = example("distributed_lags", 2029), distributed_lags
    assert study.warnings() == set()
    study.assert_recovers("residential.use", {"pdl(price, 24, 2, 0)": truth.PRICE_RESPONSE["residential"]}, within=0.2)
    for name in ("commercial", "industrial"):
        slopes = {"pdl(log(price), 12, 2, 0)": truth.PRICE_RESPONSE[name]}
        study.assert_recovers(
            f"{name}.use", slopes | {"lag(log(employment), 3)": truth.EMPLOYMENT_ELASTICITY}, within=0.15
        )
    customers = study.table("sales_forecast").groupby("class")["customers"].first()
    mw_per_degree = sum(truth.DAILY_KWH[name][1] * count for name, count in customers.items()) / 24_000
    at_the_morning_peak = 1.3 * mw_per_degree / (1 - truth.LOSS_SHARE)
    design = study.table("design_peaks").groupby("design")["peak_mw"].first()
    assert (design["extreme"] - design["normal"]) / 10 == pytest.approx(at_the_morning_peak, rel=0.25)
    januaries = study.table("peak_history").query("month.dt.month == 1")["peak_mw"]
    assert study.table("peak_forecast")["peak_mw"].iloc[0] == pytest.approx(januaries.mean(), rel=0.04)
    assert study.table("hourly_model")["mape"].item() < 4
    assert study.table("net_peak")["hour_ending"].iloc[0] in (7, 8, 9)
    counties = study.table("county_forecast").query("`class` == 'residential'").groupby("county")["customers"]
    assert (counties.last() / counties.first()).sort_values().index.tolist() == ["cedar", "alder", "birch"]
    base, dearer = (study.yearly("sales_forecast", "billed_mwh", name)[2029] for name in study.scenarios)
    # Real prices are 7% higher by mid-2029, and the long-run elasticities lie between -0.16 and -0.22.
    assert 0.985 < dearer / base < 0.993


def test_gas(example):
    study = example("gas", 2027)
    assert study.warnings() == set()
    customers, design_day = study.table("sales_forecast").groupby("class")["customers"].first(), 0
    for name, (base, slope, heating_base) in gas.DAILY_THERMS.items():
        study.assert_recovers(f"{name}.use", {f"hdd_wind({heating_base})": slope}, within=0.01)
        study.assert_recovers(f"{name}.use", {"days": base, "pdl(price, 12, 2, 0)": gas.PRICE_RESPONSE[name]})
        design_day += customers[name] * (base + slope * (heating_base - 13)) / 10 / (1 - gas.LOSS_SHARE)
    assert study.table("design_peaks")["peak_mw"].iloc[0] == pytest.approx(design_day, rel=0.02)
    base = study.yearly("sales_forecast", "billed_mwh")[2027]
    assert all(study.yearly("sales_forecast", "billed_mwh", name)[2027] < base for name in study.scenarios[1:])


def test_companies(example):
    study = example("companies", 2028)
    assert study.warnings() == set()
    slopes = {"production": companies.MWH_PER_INDEX_POINT, "cdd(65) / days": companies.INDUSTRY_MWH_PER_DEGREE}
    for company in companies.COMPANIES:
        study.assert_recovers(f"{company}.large_power.sales", slopes, within=0.06)
        study.assert_recovers(f"{company}.residential.customers", {f"{company}_households": 1}, within=0.01)
        study.assert_recovers(f"{company}.residential.use", {"xheat": 1, "xcool": 1, "xlight + xother": 1}, within=0.03)
    past = study.yearly("peak_history", "metered_mw")
    assert study.yearly("gross_peak", "peak_mw")[2026] + companies.SMELTER_MW == pytest.approx(past.mean(), rel=0.06)
    july = study.table("company_peaks").set_index("month").loc["2026-07-01"].set_index("company")
    assert july.index.tolist() == list(companies.COMPANIES)
    at_peak = study.table("net_peak").set_index("month").loc["2026-07-01", "large_customers_mw"]
    assert at_peak * (1 - companies.LOSS_SHARE) == pytest.approx(48, abs=1)
    smelter = study.table("layer_energy").query("layer == 'large_customers'")
    assert smelter["sales_mwh"].iloc[-1] == pytest.approx(1.25 * companies.SMELTER_MW * 744)
    with_programmes, without = (study.yearly("peak_forecast", "peak_mw", name)[2028] for name in study.scenarios)
    assert 20 < without - with_programmes < 70
    rates = study.table("rate_forecast").query("`class` == 'general_service'").groupby("rate")["billed_mwh"].sum()
    assert rates["three_phase"] / rates.sum() == pytest.approx(0.65, abs=0.001)


def test_grid(example):
    study, files = example("grid", 2027), grid.inputs()
    assert study.warnings() == set()
    assert "cdd_thi" in study.table("model_specifications")["toml"].item()
    days = files["weather"].loc["2006":]
    uses = [1, (60 - (days["tmax"] + days["tmin"]) / 2).clip(lower=0).mean(), grid.thi_degrees(days).mean()]
    truth = 365 * (1 + grid.GROWTH) * np.dot([grid.BASE_MWH, grid.HEATING_MWH, grid.COOLING_MWH], uses)
    assert study.yearly("gross_energy", "energy_mwh")[2026] == pytest.approx(truth, rel=0.015)
    chances = files["projects"]["stage"].map({"inquiry": 0.1, "study": 0.3, "signed": 0.75, "building": 0.95})
    expected = 0.7 * (chances * files["projects"]["peak_mw"]).sum()
    assert study.table("project_queue")["expected_mw"].sum() == pytest.approx(expected)
