"""Files whose every cell can be read, and whose figures would still mislead the models."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

MONTHS = pd.period_range("2019-01", "2021-12", freq="M").astype(str)
JOINED = {"small": "commercial", "large": "commercial"}


def bills(name, level, months=MONTHS):
    return pd.DataFrame({"month": months, "class": name, "sales_mwh": level})


@pytest.mark.parametrize(
    ("months", "kept", "words"),
    [
        (MONTHS.drop("2020-05"), MONTHS.drop("2020-05"), '2020-05 for "commercial" lacks "large", about 30%'),
        (MONTHS[1:], MONTHS[1:], '2019-01 for "commercial" lacks "large"'),
        (MONTHS[:-2], MONTHS[:-2], '2021-11 for "commercial" lacks "large"'),
    ],
)
def test_a_sum_that_lacks_a_part_is_left_out(read, months, kept, words):
    rows = pd.concat([bills("small", 700), bills("large", 300, months)])
    sales = read("sales", rows, rename=JOINED)
    assert sales["month"].dt.strftime("%Y-%m").tolist() == list(kept)
    assert set(sales["sales_mwh"]) == {1000}
    assert words in read.found("part_missing").message
    assert len(read("sales", rows, rename=JOINED, clean=False)) == 36


def test_a_part_that_ends_early_or_starts_late_is_reported_unless_another_takes_over(read):
    closed = bills("large", 300, MONTHS[:24])
    assert len(read("sales", pd.concat([bills("small", 700), closed]), rename=JOINED)) == 36
    assert '2021-01 for "commercial" lacks "large"' in read.found("part_missing").message
    read("sales", pd.concat([bills("small", 700), bills("large", 300, MONTHS[12:])]), rename=JOINED)
    assert "as does every earlier sum" in read.found("part_missing").message
    read("sales", pd.concat([bills("small", [700] * 24 + [1000] * 12), closed]), rename=JOINED)
    assert not read.warnings


def test_a_class_under_a_new_name_joins_its_old_one_across_the_page(read):
    old = np.arange(36) < 34
    columns = {"small (MWh)": np.where(old, 700, np.nan), "large (MWh)": np.where(old, np.nan, 700)}
    sales = read("sales", pd.DataFrame({"month": MONTHS, **columns}), rename=JOINED)
    assert sales["sales_mwh"].tolist() == [700] * 36
    assert not read.warnings


@pytest.mark.parametrize("idle", [(1, 2, 3, 4, 11, 12), (7, 8), (11, 12)])
def test_a_seasonal_part_is_nil_where_it_has_no_row(read, idle):
    billed = [month for month in MONTHS if int(month[-2:]) not in idle]
    sales = read("sales", pd.concat([bills("small", 700), bills("large", 100, billed)]), rename=JOINED)
    assert (len(sales), sales["sales_mwh"].sum()) == (36, 36 * 700 + (36 - 3 * len(idle)) * 100)
    assert not read.warnings


def test_a_sum_that_did_not_fall_is_kept(read):
    rows = pd.concat([bills("small", [700] * 34 + [1000] * 2), bills("large", 300, MONTHS[:34])])
    assert read("sales", rows, rename=JOINED)["sales_mwh"].tolist() == [1000] * 36
    assert "but the sum did not fall. It is kept" in read.found("part_missing").message


def test_solar_does_not_fall_when_a_county_is_late(read):
    counties = [pd.DataFrame({"month": MONTHS, "county": name, "capacity_mw": np.arange(10, 46)}) for name in "ab"]
    assert read("solar", pd.concat(counties)[:-1])["capacity_mw"].tolist() == list(range(20, 90, 2))
    assert read.warnings == {"part_missing"}


def test_sales_for_the_year_to_date_and_additions_of_solar_are_refused(read):
    to_date = bills("residential", np.tile(np.arange(1, 13) * 500, 3))
    assert "to 6,000, and starts again at 500 in 2020-01" in read.refused("sales", to_date)["running_total"]
    added = pd.DataFrame({"month": MONTHS, "capacity_mw": [1.0, 1.4, 0.8] * 12})
    assert "Give the total installed" in read.refused("solar", added)["running_total"]


@pytest.mark.parametrize("back", [1, 12])
def test_months_filled_with_earlier_figures_are_reported(read, back):
    level = 500.0 + np.arange(36) ** 2
    read("sales", pd.concat([bills("residential", level), bills("industrial", 900)]))
    assert not read.warnings
    for month in (33, 34, 35):
        level[month] = level[month - back]
    assert len(read("sales", pd.concat([bills("residential", level), bills("industrial", 900)]))) == 72
    assert read.warnings == {"sales_copied"}
    assert '"residential" repeats earlier months exactly from 2021-10' in read.found("sales_copied").message


def test_a_rate_of_change_is_not_taken_for_a_driver(read):
    text = "year,Population (% change),Unemployment (%)\n2019,0.8,4\n2020,0.6,8\n2021,0.9,5\n"
    assert set(read("economics", text)["driver"]) == {"population_change", "unemployment"}
    assert read.warnings == {"driver_is_a_rate"}


@pytest.mark.parametrize(
    ("header", "other", "drivers", "warnings"),
    [
        ("Population (000s),Population (% change)", 1, {"population", "population_change"}, set()),
        ("Population (high growth),Rain", 1, {"population", "rain"}, set()),
        ("Population (high),Population (low)", 90, {"population_high", "population_low"}, {"driver_not_chosen"}),
    ],
)
def test_a_level_is_the_driver_unless_there_are_two(read, header, other, drivers, warnings):
    rows = "".join(f"{2019 + step},{100 + step},{other + step / 10}\n" for step in range(3))
    assert (set(read("economics", f"year,{header}\n{rows}")["driver"]), read.warnings) == (drivers, warnings)


def test_nominal_income_that_outruns_cpi_is_reported(read):
    read("economics", "year,Income (nominal),cpi\n2020,50000,100\n2021,52000,102\n2022,54000,\n")
    assert "runs to 2022" in read.found("income_nominal").message


@pytest.mark.parametrize("degrees", ["F", "C"])
def test_a_slip_in_a_temperature_is_dropped_and_a_record_is_kept(read, degrees):
    days = studies.daily_weather("2017-01-01").set_index("date")
    days.loc["2020-07-15", "tmin"] = 0
    days.loc["2019-01-15", "tmax"] = 130
    days.loc["2021-02-15"] = [-12, -35]
    given = days if degrees == "F" else (days - 32) / 1.8
    weather = read("weather", given.reset_index(), degrees=degrees).set_index("date")
    assert weather.index[weather["tavg"].isna()].strftime("%Y-%m-%d").tolist() == ["2019-01-15", "2020-07-15"]
    assert read.warnings == {"temperature_spike"}
    assert read("weather", given.reset_index(), degrees=degrees, clean=False)["tavg"].notna().all()


def test_a_mean_far_outside_its_extremes_gives_way_to_their_midpoint(read):
    days = studies.daily_weather("2020-01-01").assign(tavg=lambda days: days["tmin"] + 8)
    days.loc[14, ["tavg", "tmax", "tmin"]] = [0, 40, 22]
    assert read("weather", days)["tavg"].iloc[13:15].tolist() == [days["tavg"][13], 31]


def test_days_that_are_copied_down_are_dropped(read):
    days = studies.daily_weather("2020-01-01")
    days.loc[days["date"] >= "2021-11-01", ["tmax", "tmin"]] = [55.5, 40]
    assert read("weather", days)["date"].max() == pd.Timestamp("2021-11-01")
    assert read.warnings == {"temperature_stuck"}


def test_no_day_in_whitehorse_is_taken_for_a_slip(read, shared):
    read("weather", shared / "reference/whitehorse_daily_mean.csv", degrees="C")
    assert not read.warnings & {"temperature_spike", "temperature_stuck"}


def test_every_sheet_in_a_publishers_format_is_read(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "noaa.xlsx", engine="xlsxwriter") as book:
        for seed, station in enumerate(["USW00000001", "USW00000002"]):
            days = studies.daily_weather("2021-01-01", seed=seed).rename(columns=str.upper)
            days.insert(0, "STATION", station)
            days.to_excel(book, sheet_name=station, index=False)
    weather = read("weather", tmp_path / "noaa.xlsx")
    assert "NOAA" in read.found("format").message
    assert weather["station"].value_counts().to_dict() == {"usw00000001": 365, "usw00000002": 365}


@pytest.mark.parametrize("across", [False, True])
def test_fiscal_years_are_not_taken_for_calendar_years(read, across):
    def table(names):
        wide = pd.DataFrame({"class": "residential", "year": [2019, 2020, 2021], **dict.fromkeys(names.split(), 500)})
        return wide if across else wide.melt(["class", "year"], var_name="month").sort_values("year", kind="stable")

    fiscal = table("Jul Aug Sep Oct Nov Dec Jan Feb Mar Apr May Jun")
    assert "as in a fiscal year" in read.refused("sales", fiscal, unit="MWh")["ambiguous_date"]
    assert len(read("sales", table("Dec Nov Oct Sep Aug Jul Jun May Apr Mar Feb Jan"), unit="MWh")) == 36


def test_calendar_years_may_be_listed_by_fiscal_year_from_the_latest(read):
    months = pd.PeriodIndex(MONTHS, freq="M")
    rows = bills("residential", 500, months.month).assign(year=months.year)
    assert len(read("sales", rows.iloc[np.argsort(-(months + 6).year, kind="stable")])) == 36


@pytest.mark.parametrize(
    ("fuel", "unit", "expected"),
    [("electric", "kWh", 3), ("electric", "MWh", 3000), ("electric", "MMBtu", 879.213), ("gas", "Dth", 30)],
)
def test_unit_consumption_is_converted_to_kwh_or_therms(read, fuel, unit, expected):
    uses = read("end_uses", f"year,sector,end_use,UEC ({unit})\n2020,residential,heating,3\n", fuel=fuel)
    assert uses["uec"].item() == pytest.approx(expected)


def test_a_zero_for_population_is_a_blank(read):
    drivers = read("economics", "year,population,strike\n2020,900,0\n2021,910,1\n2022,0,0\n2023,0,0\n")
    assert drivers.groupby("driver")["value"].agg(list).to_dict() == {"population": [900, 910], "strike": [0, 1, 0, 0]}
    assert read.warnings == {"blank_row"}


def test_a_further_sheet_of_the_same_input_is_not_dropped_in_silence(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx", engine="xlsxwriter") as book:
        bills("residential", 500, MONTHS[:24]).to_excel(book, sheet_name="Sales", index=False)
        studies.daily_weather("2021-12-01").to_excel(book, sheet_name="Weather", index=False)
        bills("residential", 500, MONTHS[24:]).to_excel(book, sheet_name="Update", index=False)
    assert len(read("sales", tmp_path / "book.xlsx")) == 24
    assert '"Update" has such columns' in read.found("file_not_read").message
    read("weather", tmp_path / "book.xlsx")
    assert not read.warnings
