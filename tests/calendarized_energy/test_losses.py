import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from loadplan_assets.calendarized_energy import losses, totals
from loadplan_assets.forecast.sales.steps import sales_plus_losses_is_energy
from loadplan_assets.libraries import metered
from loadplan_assets.libraries.calendar.timeline import hours_between, months_between
from loadplan_assets.libraries.loads import alignment
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.energy import EnergySettings

PAST = months_between(pd.Timestamp("2019-01-01"), pd.Timestamp("2020-12-01"))
YEAR = months_between(pd.Timestamp("2021-01-01"), pd.Timestamp("2021-12-01"))
NO_HISTORY = pd.DataFrame({"month": PAST[:0], "energy_mwh": [], "sales_mwh": []})


def past(ratios):
    return pd.DataFrame({"month": PAST, "energy_mwh": 1000.0 * np.asarray(ratios), "sales_mwh": 1000.0})


def gross(sales, system=NO_HISTORY, shape=None, findings=None, **settings):
    energy, findings = EnergySettings(**settings), Findings() if findings is None else findings
    factors = losses.loss_factors(system, energy, shape is not None, "electric", findings)
    sales = pd.DataFrame({"sales": sales, "held": sales, "growth": 1}, YEAR, dtype=float)
    return totals.energy_from_sales(sales, factors, pd.Series(shape, YEAR, dtype=float), energy, "UTC", "electric")


def modelled(energy):
    return pd.DataFrame({"month": YEAR, "energy_mwh": energy, "class_energy_mwh": np.nan})


def test_the_published_alignment_factor():
    """Riverside Public Utilities, 2011, in GWh: 0.95 W / (R + C + I + O) is 1.000."""
    from_sales = gross((700.83 + 408.85 + 910.02 + 32.54) / 12, loss_share=0.05)
    system = [161.55, 143.75, 158.35, 156.26, 176.98, 199.97, 230.84, 234.37, 203.58, 176.77, 156.70, 161.29]
    aligned = alignment.aligned(from_sales, modelled(system), Findings())
    np.testing.assert_allclose(aligned["alignment"], 1.000, atol=5e-4)
    assert aligned["sales_mwh"].sum() == pytest.approx(0.95 * 2160.41)


def test_an_alignment_that_steps_from_history_is_reported():
    findings = Findings()
    alignment.aligned(gross(95), modelled(105.0), findings)
    assert "multiplied by 1.050 in 2021" in findings[0].message


def test_the_default_share_is_reported():
    findings = Findings()
    np.testing.assert_allclose(gross(950, findings=findings)["energy_mwh"], 1000)
    assert [finding.code for finding in findings] == ["default_losses"]


def test_monthly_ratios_are_each_months_mean():
    ratios = np.r_[1.10, np.full(11, 1.04), 1.06, np.full(11, 1.06)]
    np.testing.assert_allclose(gross(100, past(ratios))["energy_mwh"], [108] + [105] * 11)


def test_another_areas_load_is_reported_and_continued():
    findings = Findings()
    table = gross(100, past([1.4] * 24), findings=findings)
    np.testing.assert_allclose(table["energy_mwh"], 140)
    assert [finding.code for finding in findings] == ["load_area_differs"]


def test_losses_rise_with_the_square_of_load():
    hours = YEAR.days_in_month.to_numpy() * 24
    sales = hours * np.where(YEAR.month == 7, 2, 1)
    table = gross(sales, losses="rising_with_load", loss_share=0.06, no_load_share=0.2)
    lost = table["energy_mwh"] - table["sales_mwh"]
    assert lost.sum() / table["energy_mwh"].sum() == pytest.approx(0.06)
    assert table["load_losses_mwh"].sum() == pytest.approx(0.8 * lost.sum())
    assert table["load_losses_mwh"].iloc[6] == pytest.approx(4 * table["load_losses_mwh"].iloc[7])


def test_another_areas_load_does_not_rise_with_the_square_of_sales():
    sales = np.where(YEAR.month == 7, 200, 100)
    own, area = (
        gross(sales, system, losses="rising_with_load")["energy_mwh"] for system in (NO_HISTORY, past([1.4] * 24))
    )
    np.testing.assert_allclose(area - own, sales * (1.4 - 1 / 0.95))


def test_twelve_shares_are_kept_month_by_month():
    shares = [0.04] * 6 + [0.08] * 6
    table = gross(100, losses="rising_with_load", loss_share=shares)
    np.testing.assert_allclose(1 - table["sales_mwh"] / table["energy_mwh"], shares)


def test_the_hourly_pattern_keeps_the_years_total():
    noisy = np.resize([102, 98], 12)
    energy = gross(noisy, past([1.05] * 24), shape=7.0)["energy_mwh"]
    assert energy.sum() == pytest.approx(1200 * 1.05)
    assert energy.max() - energy.min() < 1.5


def test_the_hourly_pattern_leaves_each_month_some_losses():
    energy = gross(100, past([1.04] * 24), shape=np.where(YEAR.month == 5, 6.0, 7.0))["energy_mwh"]
    assert (energy.sum(), energy.min()) == pytest.approx((1248, 101))


def test_a_ratio_that_has_moved_is_reported():
    findings = Findings()
    gross(100, past([1.10] * 12 + [1.04] * 12), findings=findings)
    assert "from 1.100 times sales in the year to 2019-12 to 1.040" in findings[0].message


def test_missing_hours_are_filled_and_a_thin_month_is_dropped():
    hours = hours_between(pd.Timestamp("2021-03-01"), pd.Timestamp("2021-04-01"), "America/New_York")
    noon = hours.tz_convert("America/New_York").hour == 12
    load = pd.DataFrame({"hour_start_utc": hours, "load_mw": np.where(noon, 34.0, 10.0)})
    kept = load.drop(np.flatnonzero(noon)[:10]).iloc[:-200]
    assert metered.energy_from_hours(kept, "America/New_York").tolist() == pytest.approx([743 * 10 + 31 * 24])


def test_the_balance_check_can_fail():
    energy = pd.DataFrame({"month": YEAR, "losses_mwh": 5.0, "energy_mwh": 105.0})
    sales = pd.DataFrame({"month": YEAR, "calendar_mwh": 100.0})
    assert sales_plus_losses_is_energy(energy, sales).passed
    assert not sales_plus_losses_is_energy(energy, sales.assign(calendar_mwh=100.1)).passed
    assert not sales_plus_losses_is_energy(energy, sales[1:]).passed


@pytest.mark.parametrize(
    "settings",
    [{"loss_share": 6}, {"loss_share": [0.05]}, {"losses": "monthly_ratios", "loss_share": 0.05}, {"no_load_share": 0}],
)
def test_settings_that_cannot_take_effect_are_refused(settings):
    with pytest.raises(ValidationError):
        EnergySettings(**settings)


@pytest.mark.parametrize(
    ("settings", "words"), [({"losses": "monthly_ratios"}, r"inputs/system\.csv"), ({"years": 3}, "energy.years")]
)
def test_measured_losses_need_history(settings, words):
    with pytest.raises(StudyError, match=words):
        gross(100, **settings)


def test_sendout_is_summed_where_no_monthly_energy_is_given():
    sendout = pd.DataFrame({"date": pd.date_range("2021-01-01", "2021-03-10"), "sendout_mwh": 10.0}).drop(40)
    system = pd.DataFrame({"month": YEAR[:2], "energy_mwh": [300.0, np.nan]})
    assert metered.metered_months(system, sendout).tolist() == [300, 280]


def test_a_month_with_energy_below_sales_is_reported():
    findings = Findings()
    totals.report_negative_losses(gross(100, past(np.resize([1.1, 1.1, 0.98], 24))), findings)
    assert "4 month(s), first in 2021-03" in findings[0].message
