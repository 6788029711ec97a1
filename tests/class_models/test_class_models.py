"""Class models through the graph, on a synthetic study whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.holtwinters import ExponentialSmoothing
from tests import studies
from tests.drivers.conftest import messages

from loadplan_assets.class_models import checks
from loadplan_schemas.findings import StudyError

WEATHER = studies.daily_weather()
USE = studies.daily_use(WEATHER).resample("MS").sum()
CALENDAR = (USE * studies.customers(USE.index) / 1000)["2015":]
BILLED = (0.7 * USE + 0.3 * USE.shift())["2015":] * studies.customers(CALENDAR.index) / 1000
TRUE_USE = 'use = { terms = ["days(0.7)", "hdd(60, 0.7)", "cdd(65, 0.7)"], constant = false }'
TRUE_CUSTOMERS = 'customers = { terms = ["trend"], form = "log" }'
RESIDENTIAL = f"[classes.residential]\n{TRUE_USE}\n{TRUE_CUSTOMERS}\n"
COMMERCIAL = f"[classes.commercial]\n{TRUE_USE}\n{TRUE_CUSTOMERS}\n"


def sales_file(sales):
    table = pd.DataFrame({"sales_mwh": sales.stack(), "customers": studies.customers(sales.index).stack()})
    return table.rename_axis(["month", "class"]).reset_index().dropna()


SALES = sales_file(BILLED)
SALES_TEXT = SALES.to_csv(index=False)


@pytest.fixture
def study(tmp_path, builder_for):
    def build(settings, **inputs):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        return builder_for(studies.write_study(folder, settings, **{"sales": SALES_TEXT, **inputs}))

    return build


def wide(built, table, column):
    return built.table(table).pivot(index="month", columns="class", values=column)[list(BILLED)]


def codes(built):
    return {finding.code for outcome in built.outcomes.values() for finding in outcome.record.findings}


def test_true_coefficients_and_calendar_sales_are_recovered(study):
    built = study(RESIDENTIAL + COMMERCIAL)
    found = built.table("model_coefficients").query("model == 'residential.use'")["coefficient"]
    assert found.tolist() == pytest.approx([18, 0.35, 1.1])
    np.testing.assert_allclose(wide(built, "class_history", "calendar_mwh"), CALENDAR)
    base = studies.customers(CALENDAR.index).mul(CALENDAR.index.days_in_month, axis=0) * [0.018, 0.17]
    np.testing.assert_allclose(wide(built, "class_history", "base_mwh"), base)


def test_the_forecast_and_normalized_history_use_normal_weather(study):
    built = study("[weather]\nnormal_years = [2008, 2021]\n" + RESIDENTIAL + COMMERCIAL)
    normal = USE.groupby(USE.index.month).mean()
    for table, year in (("class_forecast", "2023"), ("normalized_sales", "2019")):
        months = pd.to_datetime([f"{year}-07-01", f"{year}-12-01"])
        expected = normal.loc[[7, 12]].to_numpy() * studies.customers(months) / 1000
        np.testing.assert_allclose(wide(built, table, "calendar_mwh").loc[months], expected, rtol=2e-4)
    billed = (0.7 * normal.loc[7] + 0.3 * normal.loc[6]) * studies.customers(CALENDAR.index).loc["2019-07-01"] / 1000
    np.testing.assert_allclose(wide(built, "normalized_sales", "normalized_mwh").loc["2019-07-01"], billed, rtol=2e-4)


def test_past_weather_is_replayed_on_the_last_year_s_customers(study):
    cooling = wide(study(RESIDENTIAL + COMMERCIAL), "weather_year_sales", "cooling_mwh")["residential"]
    july = WEATHER[WEATHER["date"].between("2009-07-01", "2009-07-31")]
    degree_days = ((july["tmax"] + july["tmin"]) / 2 - 65).clip(lower=0).sum()
    customers = studies.customers(CALENDAR.index).loc["2021-07-01", "residential"]
    assert cooling["2009-07-01"] == pytest.approx(1.1 * degree_days * customers / 1000)


def test_a_class_billed_by_calendar_month_is_fitted_on_calendar_weather(study):
    settings = '[sales]\ncalendar_classes = ["residential"]\n' + RESIDENTIAL.replace(", 0.7", "").replace("(0.7)", "")
    built = study(settings + COMMERCIAL, sales=sales_file(CALENDAR))
    assert built.table("model_statistics").set_index("model").loc["residential.use", "mape"] < 1e-6
    billed, calendar = (
        wide(built, "class_forecast", column)["residential"] for column in ("billed_mwh", "calendar_mwh")
    )
    np.testing.assert_allclose(billed, calendar)


def test_one_class_drives_another_and_contributions_sum_to_the_prediction(study):
    driven = COMMERCIAL.replace(TRUE_CUSTOMERS, 'customers = { terms = ["customers(residential)"] }')
    built = study(driven + RESIDENTIAL)
    customers = wide(built, "class_forecast", "customers")
    np.testing.assert_allclose(customers["commercial"], 0.11 * customers["residential"])
    use = built.table("term_contributions").query("model == 'commercial.use'").groupby("month")["contribution"].sum()
    np.testing.assert_allclose(
        use * customers["commercial"] / 1000, wide(built, "class_forecast", "billed_mwh")["commercial"]
    )


def test_flat_and_tied(study):
    flat = '[classes.commercial]\nsales.method = "flat"\ncustomers = { method = "tied", tied_to = "residential" }\n'
    built = study(RESIDENTIAL + flat)
    forecast, customers = (
        built.table("class_forecast").query("`class` == 'commercial'"),
        wide(built, "class_forecast", "customers"),
    )
    np.testing.assert_allclose(forecast["billed_mwh"], np.tile(BILLED["commercial"][-12:], 3))
    np.testing.assert_allclose(customers["commercial"], 0.11 * customers["residential"])
    yearly_change = np.sqrt((BILLED["commercial"].diff(12) ** 2).mean())
    np.testing.assert_allclose(forecast["deviation_mwh"], yearly_change * np.sqrt(np.repeat([1, 2, 3], 12)))
    np.testing.assert_allclose(forecast["year_deviation_mwh"], forecast["deviation_mwh"] * np.sqrt(12))


def test_flat_at_a_chosen_year(study):
    built = study(
        RESIDENTIAL + COMMERCIAL.replace(TRUE_USE, 'sales = { method = "flat", start = "2019-01", end = "2019-12" }')
    )
    np.testing.assert_allclose(
        wide(built, "class_forecast", "billed_mwh")["commercial"][:12], BILLED["commercial"]["2019"]
    )


def test_smoothing_is_holt_winters(study):
    built = study(RESIDENTIAL + COMMERCIAL.replace(TRUE_USE, 'sales.method = "smoothing"'))
    found = built.table("model_coefficients").query("kind == 'smoothing'")["coefficient"].tolist()
    values = BILLED["commercial"].to_numpy()
    level, seasons = 0.0, list(values[:12])
    for value in values[12:]:
        error = value - level - seasons[-12]
        level += found[0] * error
        seasons.append(seasons[-12] + found[1] * error)
    forecast = wide(built, "class_forecast", "billed_mwh")["commercial"]
    np.testing.assert_allclose(forecast, np.tile(level + np.array(seasons[-12:]), 3))
    start = {"initialization_method": "known", "initial_level": 0, "initial_seasonal": values[:12] / 1e4}
    peer = ExponentialSmoothing(values[12:] / 1e4, seasonal="add", seasonal_periods=12, **start).fit()
    np.testing.assert_allclose(forecast, peer.forecast(36) * 1e4, rtol=1e-3)


def test_a_supplied_forecast_is_used_and_extended(study):
    given = pd.DataFrame(
        {"month": pd.date_range("2022-01", periods=18, freq="MS"), "class": "commercial", "sales_mwh": range(18)}
    )
    settings = RESIDENTIAL + COMMERCIAL.replace(TRUE_USE, 'sales.method = "supplied"')
    built = study(settings, supplied_forecast=given.assign(customers=9))
    assert wide(built, "class_forecast", "billed_mwh")["commercial"].tolist() == [
        *range(18),
        *range(6, 18),
        *range(6, 12),
    ]
    assert {"supplied_forecast_extended", "supplied_forecast_unused"} <= codes(built)
    with pytest.raises(StudyError, match="no sales_mwh of commercial for 2022-01"):
        study(settings, supplied_forecast=given[1:]).table("class_forecast")


@pytest.mark.parametrize(
    ("split", "share"),
    [
        ("", BILLED["commercial"][-48:].sum() / BILLED[-48:].sum().sum()),
        ("shares = { commercial = 0.31, residential = 0.69 }", 0.31),
        ("split_by_month = true\nsplit_months = 12", np.tile((BILLED["commercial"] / BILLED.sum(axis=1))[-12:], 3)),
    ],
)
def test_classes_fitted_together_are_split(study, split, share):
    built = study(f'{RESIDENTIAL}together_with = ["commercial"]\n{split}')
    apart = wide(study(RESIDENTIAL + COMMERCIAL), "class_forecast", "billed_mwh").sum(axis=1)
    np.testing.assert_allclose(wide(built, "class_forecast", "billed_mwh")["commercial"], apart * share)
    np.testing.assert_allclose(wide(built, "class_history", "calendar_mwh").sum(axis=1), CALENDAR.sum(axis=1))


def test_a_forecast_below_zero_is_held_at_zero_and_reported(study):
    falling = 'sales = { terms = ["trend(2022-01)"], fixed = { "trend(2022-01)" = -50000 } }'
    built = study(RESIDENTIAL + COMMERCIAL.replace(TRUE_USE, falling))
    sales = wide(built, "class_forecast", "billed_mwh")["commercial"]
    assert (sales.iloc[0], sales.iloc[-1]) == pytest.approx((BILLED["commercial"].mean(), 0))
    assert "negative_forecast" in codes(built)


def test_gaps_a_late_start_and_a_mid_year_origin(study):
    sales = BILLED[:"2021-05"].copy()
    sales.loc[:"2017-08", "commercial"] = sales.loc["2021-03", "residential"] = np.nan
    built = study(RESIDENTIAL + COMMERCIAL, sales=sales_file(sales))
    np.testing.assert_allclose(wide(built, "class_history", "calendar_mwh"), CALENDAR[:"2021-05"].where(sales.notna()))
    assert wide(built, "class_forecast", "billed_mwh").index[0] == pd.Timestamp("2021-06-01")


def test_a_company_s_own_settings_come_before_the_class_s(study):
    sales = pd.concat([SALES.assign(company="east"), SALES.assign(company="west")])
    own = f'[classes."west.commercial"]\n{TRUE_CUSTOMERS}\nsales = {{ terms = ["sales(east.commercial)"] }}\n'
    built = study(RESIDENTIAL + COMMERCIAL + own, sales=sales)
    assert {"east.commercial.use", "west.commercial.sales"} <= set(built.table("model_statistics")["model"])
    east, west = (rows[["calendar_mwh", "cooling_mwh"]] for _, rows in built.table("class_forecast").groupby("company"))
    np.testing.assert_allclose(east, west, atol=1e-6)


def end_uses_file():
    """Only lighting changes: by 10% a year after 2022."""
    years = pd.Index(range(2014, 2026), name="year")
    uses = pd.DataFrame({"heating": 2000, "cooling": 1000, "refrigeration": 1000, "water_heating": 3000}, years)
    uses["lighting"] = 1500 * 0.9 ** np.maximum(years - 2022, 0)
    return uses.reset_index().melt("year", var_name="end_use", value_name="intensity").assign(sector="residential")


def test_end_uses_sum_to_the_prediction_and_savings_are_those_of_lighting(study):
    terms = '["xheat", "xcool", "xlight", "xother", "month(jul)"]'
    sae = f"use = {{ terms = {terms}, constant = false, fixed.xlight = 1 }}"
    built = study(RESIDENTIAL.replace(TRUE_USE, sae) + COMMERCIAL, end_uses=end_uses_file())
    forecast, table = built.table("class_forecast"), built.table("end_use_sales")
    uses = table.query("`class` == 'residential'").pivot(index="month", columns="end_use", values="sales_mwh")
    np.testing.assert_allclose(uses.sum(axis=1), wide(built, "class_forecast", "calendar_mwh")["residential"])
    np.testing.assert_allclose(uses["water_heating"], 3 * uses["refrigeration"])
    assert set(uses.index[uses["unassigned"].abs() > 1e-6].month) == {7}
    savings = wide(built, "class_forecast", "embedded_savings_mwh").loc["2024"].sum()
    assert savings.tolist() == pytest.approx([uses["lighting"]["2024"].sum() * (1 / 0.81 - 1), 0], rel=0.06)
    assert built.table("model_specifications").set_index("class")["uses_sae"].to_dict() == {
        "residential": True,
        "commercial": False,
    }
    assert not checks.end_uses_sum_to_forecast(table[table["end_use"] != "lighting"], forecast).passed
    assert checks.calendar_years_match_billed(forecast).passed
    assert not checks.calendar_years_match_billed(forecast.assign(billed_mwh=forecast["billed_mwh"] * 1.1)).passed


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ('[classes.residental]\nsales.method = "flat"', 'Did you mean "residential"'),
        ('[classes.commercial]\nsales.terms = ["sales(resident)"]', 'Did you mean "residential"'),
        ('[classes.commercial]\nsales.terms = ["employmnet"]', 'Did you mean "employment"'),
        ('[classes.commercial]\nsales.terms = ["customers"]\ncustomers.terms = ["sales(commercial)"]', "in a circle"),
        (
            '[classes]\ncommercial.use.terms = ["sales(residential)"]\nresidential.sales.terms = ["sales(commercial)"]',
            "in a circle",
        ),
        (f'{RESIDENTIAL}together_with = ["commercial"]\n{COMMERCIAL}', "settings of its own"),
        ('[classes.commercial]\nsales = { method = "flat", ar = 1 }', "ar has no effect"),
        ("[classes.commercial]\nsales.ar = 1", "give its terms"),
        ("[classes.commercial]\nsales.terms = []\nuse.terms = []", "not both"),
        ('[classes.commercial]\nsales = { method = "smoothing", start = "2021-01" }', "needs 24 months"),
    ],
)
def test_wrong_settings_are_refused(study, settings, words):
    with pytest.raises(StudyError, match=words):
        study(settings).table("class_forecast")


def test_use_needs_customers(study):
    with pytest.raises(StudyError, match="needs customers"):
        study(RESIDENTIAL, sales=SALES.drop(columns="customers")).table("class_forecast")


def test_an_excluded_month_outside_history_is_reported(study):
    built = study(RESIDENTIAL.replace("constant = false", 'constant = false, exclude = ["2002-04"]') + COMMERCIAL)
    built.table("model_specifications")
    assert "period_outside_history" in codes(built)


def test_months_that_a_lag_loses_are_reported(study):
    built = study(RESIDENTIAL + COMMERCIAL.replace('["trend"]', '["lag(customers(residential), 6)"]'))
    assert built.table("model_statistics").set_index("model").loc["commercial.customers", "observations"] == 78
    assert "months_not_fitted" in codes(built)


def test_a_celsius_study_gives_the_same_forecast(study, tmp_path, builder_for):
    settings = (RESIDENTIAL + COMMERCIAL).replace("(60,", "(59,").replace("(65,", "(68,")
    celsius = WEATHER.assign(tmax=(WEATHER["tmax"] - 32) / 1.8, tmin=(WEATHER["tmin"] - 32) / 1.8)
    in_celsius = settings.replace("(59,", "(15,").replace("(68,", "(20,")
    file = studies.write_study(tmp_path / "c", in_celsius, sales=SALES_TEXT, weather=celsius) / "study.toml"
    file.write_text(file.read_text().replace('"F"', '"C"'))
    pd.testing.assert_frame_equal(
        builder_for(file.parent).table("class_forecast"), study(settings).table("class_forecast")
    )


def test_gas_use_is_in_therms(tmp_path, builder_for):
    sales = SALES.rename(columns={"sales_mwh": "sales_dth"})
    folder = studies.write_study(tmp_path, f'fuel = "gas"\n{RESIDENTIAL}{COMMERCIAL}', sales=sales)
    found = builder_for(folder).table("model_coefficients").query("model == 'residential.use'")["coefficient"]
    assert found.tolist() == pytest.approx([0.18, 0.0035, 0.011])


def test_an_ar_term_that_stops_at_its_limit_is_reported(study):
    built = study(RESIDENTIAL + COMMERCIAL.replace(TRUE_CUSTOMERS, "customers = { terms = [], ar = 1 }"))
    found = built.table("model_coefficients").query("term == 'ar(1)'").iloc[0]
    assert found["coefficient"] == 0.999 and np.isnan(found["std_error"])
    assert "error_term_at_limit" in codes(built)


@pytest.mark.parametrize(
    ("model", "per_customer", "reported"),
    [
        ('use.terms = ["xother"]', "true", False),
        ('use.terms = ["xother"]', "false", True),
        ('sales.terms = ["xother"]', "true", True),
        ('sales.terms = ["xother * customers"]', "true", False),
    ],
)
def test_sae_variables_that_lose_or_double_customer_growth_are_reported(study, model, per_customer, reported):
    settings = f"[sae.classes.residential]\nper_customer = {per_customer}\n{RESIDENTIAL.replace(TRUE_USE, model)}"
    built = study(settings + COMMERCIAL, end_uses=end_uses_file())
    built.table("model_specifications")
    assert ("sae_footing" in codes(built)) == reported


def test_growth_that_no_model_reads_is_reported(study):
    settings = """
[drivers]
comvar.geometric = { employment = 0.25, gdp = 0.75 }
population.growth = 0.02
gdp.growth = 0.02
income.growth = 0.02
[prices]
growth = 0.02
[sae]
efficiency_growth = 0.01
"""
    built = study(settings + RESIDENTIAL + COMMERCIAL.replace('["trend"]', '["comvar"]'), end_uses=end_uses_file())
    built.table("class_forecast")
    (message,) = messages(built, "setting_not_read")
    assert "what drivers.income.growth, prices.growth, sae.efficiency_growth changes" in message
