import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.weather.cases import climate, dates, from_means, readings, without_leap_days

from loadplan_assets.weather.normals import normal_degrees, normal_table
from loadplan_schemas.findings import Findings, StudyError

BASE = np.array([65.0])


def by_date(weather, values):
    return values.groupby([weather["date"].dt.month, weather["date"].dt.day]).mean()


def turns(series):
    """How often a series changes between rising and falling, round the year."""
    steps = np.sign(np.diff(np.r_[series, series[0]]))
    steps = steps[steps != 0]
    return (steps != np.roll(steps, 1)).sum()


def test_normal_degree_days_are_averaged_degree_days():
    days = dates("2020-01-01", "2021-12-31")
    table = normal_table(
        climate(from_means(pd.Series(np.where(days.year == 2020, 55, 75), days))), BASE, "by_date", "F"
    )
    assert len(table) == 366
    assert table[["tavg", "hdd", "cdd"]].drop_duplicates().to_numpy().tolist() == [[65, 5, 5]]


def test_filled_days_and_missing_years_shape_no_normal():
    weather = readings()
    weather = weather[~weather["date"].dt.year.isin([2005, 2011])].sample(frac=0.97, random_state=1).sort_values("date")
    findings = Findings()
    table = normal_table(climate(weather, findings, normal_years=(2002, 2021)), BASE, "by_date", "F")
    table, observed = table.set_index(["month_of_year", "day"]), without_leap_days(weather)
    np.testing.assert_allclose(table["hdd"].drop((2, 29)), by_date(observed, (65 - observed["tavg"]).clip(0)))
    assert table.loc[2, 29].equals(table.loc[2, 28])
    assert findings[0].code == "normal_years_incomplete"


def test_the_default_is_the_latest_twenty_whole_years():
    weather = readings("1990-01-01", "2021-06-30")
    years = climate(weather[weather["date"].dt.year != 2010]).years
    assert years.tolist() == [year for year in range(2000, 2021) if year != 2010]


def test_normal_years_outside_the_record_are_refused():
    with pytest.raises(StudyError, match="2002-01-01 to 2021-12-31"):
        climate(readings(), normal_years=(1961, 1990))


@settings(max_examples=8)
@given(st.integers(0, 1000), st.booleans())
def test_smoothed_normals_are_whole_monotone_and_agree_with_the_months(seed, southern):
    weather = readings(seed=seed)
    weather = from_means((104 - weather["tavg"] if southern else weather["tavg"]).set_axis(weather["date"]))
    table = normal_table(climate(weather), BASE, "smoothed", "F").drop(index=59)
    observed, months = without_leap_days(weather), table.groupby("month_of_year")
    month = observed["date"].dt.month
    assert (table[["tavg", "hdd", "cdd"]] % 1 == 0).all(axis=None)
    assert months["tavg"].mean().round().tolist() == observed["tavg"].groupby(month).mean().round().tolist()
    for name, degrees in (("hdd", 65 - observed["tavg"]), ("cdd", observed["tavg"] - 65)):
        assert months[name].sum().tolist() == (degrees.clip(0).groupby(month).sum() / 20).round().tolist()
    assert turns(table["tavg"].to_numpy()) == 2
    for name in ("hdd", "cdd"):
        assert turns(table[name].clip(lower=1).to_numpy()) == 2
    thirty_days = pd.concat([by_date(observed, observed["tavg"])] * 3).rolling(30, center=True).mean().iloc[365:730]
    assert np.abs(table["tavg"].to_numpy() - thirty_days.to_numpy()).max() < 2


def test_ranked_normals_keep_the_monthly_degree_days():
    normal = climate(readings())
    ranked, dated = (
        normal_table(normal, BASE, method, "F").drop(index=59) for method in ("rank_and_average", "by_date")
    )
    totals = [table.groupby("month_of_year")[["tavg", "hdd", "cdd"]].sum() for table in (ranked, dated)]
    pd.testing.assert_frame_equal(*totals)
    assert ranked["tavg"].min() < dated["tavg"].min() - 5


def test_normal_maxima_average_each_years_own():
    weather = readings()
    normal = normal_degrees(climate(weather), dates("2022-01-01", "2022-12-31"), BASE, "by_date", "F")
    tavg = weather.set_index("date")["tavg"]
    years = [str(year) for year in range(2002, 2022)]
    assert normal.max_hd[0, 0, 0] == pytest.approx(np.mean([65 - tavg[f"{year}-01"].min() for year in years]))
    spells = [(tavg[f"{year}-07"] - 65).clip(0).rolling(3).sum().max() for year in years]
    assert normal.max_cd3[6, 0, 0] == pytest.approx(np.mean(spells))


@pytest.mark.parametrize("rate", [1.0, "estimated"])
def test_warming_carries_each_year_to_the_one_forecast(rate):
    days = dates("2002-01-01", "2021-12-31")
    warming = climate(from_means(pd.Series(40 + 0.1 * (days.year - 2002), days)), warming_per_decade=rate)
    degrees = normal_degrees(warming, dates("2031-01-01", "2032-12-31"), BASE, "by_date", "F")
    assert degrees.heating[[0, -1], 0, 0] == pytest.approx([65 - 42.9, 65 - 43.0])


def test_a_trend_needs_twenty_years():
    with pytest.raises(StudyError, match="there are 7"):
        climate(readings("2015-01-01"), warming_per_decade="estimated")


@pytest.mark.parametrize("method", ["by_date", "smoothed", "rank_and_average"])
def test_whitehorse_with_its_missing_years(shared, method):
    record = (
        pd.read_csv(shared / "reference" / "whitehorse_daily_mean.csv", parse_dates=["date"])
        .dropna()
        .query("date < '2020'")
    )
    weather = from_means(record.set_index("date")["tmean_c"]).assign(tmax=np.nan, tmin=np.nan)
    table = normal_table(climate(weather, normal_years=(1981, 2010)), np.array([18.0]), method, "C").drop(index=59)
    observed = without_leap_days(weather[weather["date"].dt.year.between(1981, 2010)])
    expected = by_date(observed, (18 - observed["tavg"]).clip(0)).groupby(level=0).sum()
    np.testing.assert_allclose(table.groupby("month_of_year")["hdd"].sum(), expected, rtol=0.015)
