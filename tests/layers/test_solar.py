import numpy as np
import pandas as pd
import pytest

from loadplan_assets.libraries.loads import solar, solar_owners
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.layer_kinds import SolarSettings

PAST = pd.date_range("2016-01-01", "2021-12-01", freq="MS")
FUTURE = pd.date_range("2022-01-01", "2100-12-01", freq="MS")
STEADY = {"2017-12": 20, "2021-12": 68}


def file_of(rows):
    return pd.DataFrame({"month": pd.to_datetime(list(rows)), "capacity_mw": np.array(list(rows.values()), float)})


def capacity(rows, scenario=None, **settings):
    findings, chosen = Findings(), SolarSettings(**settings)
    past = solar.past_capacity(file_of(rows), chosen, PAST, findings)
    future = solar.future_capacity(past, file_of(scenario or rows), chosen, FUTURE, findings)
    return pd.concat([past, future]).set_index("month")["capacity_mw"], [finding.code for finding in findings]


def test_recent_additions_fade_and_never_run_away():
    mw, codes = capacity(STEADY)
    assert mw["2022-12-01"] == pytest.approx(68 + 12, abs=0.4)
    assert mw.is_monotonic_increasing and mw.max() < 68 + 20 * 12
    assert codes == ["solar_backcast", "solar_extended"]


def test_years_before_the_file_shrink_at_its_early_growth():
    mw, _ = capacity({"2018-01": 10, "2020-01": 22.5, "2021-12": 30})
    assert mw["2017-01-01"] == pytest.approx(10 / 1.5)
    assert capacity({"2018-01": 0, "2021-12": 30})[0][:"2018-01-01"].max() == 0


def test_history_uses_nothing_after_the_origin():
    rows = {"2016-01": 5, "2021-06": 50}
    assert capacity(rows)[0][PAST].equals(capacity(rows | {"2022-06": 500})[0][PAST])


def test_the_file_is_used_as_far_as_it_goes_then_growth():
    mw, _ = capacity(STEADY | {"2025-12": 200}, growth=0.1)
    assert list(mw[["2023-12-01", "2025-12-01", "2027-12-01"]]) == pytest.approx([134, 200, 242])


def test_a_path_follows_the_file_or_replaces_its_future():
    rows = STEADY | {"2025-12": 200}
    assert capacity(rows, capacity_mw={2027: 300})[0]["2026-12-01"] == pytest.approx(250)
    assert list(capacity(rows, capacity_mw={2023: 100})[0][["2022-12-01", "2040-01-01"]]) == pytest.approx([84, 100])


def test_customers_times_size_give_history_and_forecast():
    mw, _ = capacity({}, customers={2015: 0, 2021: 1200, 2031: 3200}, size_kw=5)
    assert list(mw[["2018-12-01", "2026-12-01"]]) == pytest.approx([3, 11])


def test_a_scenario_with_another_history_gives_only_its_growth():
    mw, codes = capacity(STEADY, {"2021-12": 100, "2022-12": 110})
    assert mw["2022-12-01"] == pytest.approx(78)
    assert "solar_rebased" in codes


def test_growth_that_cannot_take_effect_is_reported():
    assert "solar_growth_unused" in capacity(STEADY | {"2100-12": 99}, growth=0.1)[1]


def test_shares_default_to_homes_and_businesses_and_can_be_set():
    names = ["commercial", "industrial", "residential"]
    sales = pd.DataFrame({"company": "", "class": names, "month": PAST[-1], "sales_mwh": [200.0, 900, 100]})
    assert list(solar_owners.class_shares(sales, SolarSettings())["share"]) == [0.5, 0, 0.5]
    chosen = SolarSettings(classes={"industrial": 0.25, "residential": 0.75})
    assert list(solar_owners.class_shares(sales, chosen)["share"]) == [0, 0.25, 0.75]
    with pytest.raises(StudyError, match=r"sum to 0\.6"):
        solar_owners.class_shares(sales, SolarSettings(classes={"residential": 0.6}))


def test_settings_with_no_solar_are_reported():
    findings = Findings()
    assert solar.future_capacity(file_of({}), file_of({}), SolarSettings(size_kw=5), FUTURE, findings).empty
    assert "size_kw has no effect" in findings[0].message


@pytest.mark.parametrize(("zone", "southern"), [("Australia/Sydney", True), ("America/Denver", False), ("UTC", False)])
def test_the_default_sun_has_the_time_zones_seasons(zone, southern):
    days = solar.output_shape(pd.DataFrame(), SolarSettings(), zone, Findings()).reshape(-1, 24).sum(axis=1)
    assert (days[0] > days[182]) == southern
