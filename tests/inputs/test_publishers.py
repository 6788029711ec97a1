"""Each publisher's layout on a few synthetic rows, and its real files against their published figures."""

import pandas as pd
import pytest
from tests.inputs import samples

ID = "USW00000001"
DLY = "".join(
    f"{ID}202002{element}" + "".join(days).ljust(31 * 8).replace(" " * 8, "-9999   ") + "\n"
    for element, days in (("TMAX", ["  150  W", "  450 XW"]), ("TMIN", ["  -50  W", "   10  W"]))
)
LONG = f"{ID},20200201,TMAX,150,,,W,\n{ID},20200201,TMIN,-50,,,W,\n"
LONG += f"{ID},20200202,TMAX,450,,X,W,\n{ID},20200201,PRCP,3,,,W,\n"
WIDE = f"""STATION,DATE,TMAX,TMAX_ATTRIBUTES,TMIN,TMIN_ATTRIBUTES
{ID},2020-02-01,"  150",",,W","  -50",",,W"
{ID},2020-02-02,"  450",",X,W","   10",",,W"
"""


@pytest.mark.parametrize(
    "content", [DLY, LONG, "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + LONG, WIDE]
)
def test_ghcn_is_in_tenths_of_celsius_with_flagged_values_dropped(read, content):
    whole_days = read("weather", content).iloc[:, :5].dropna()
    assert whole_days.to_numpy().tolist() == [[ID.lower(), pd.Timestamp("2020-02-01"), 41, 59, 23]]
    assert read.found("quality_flag").rows


def test_climate_data_online_with_flags_is_in_whole_degrees(read):
    days = read("weather", WIDE.replace("150", "59").replace("-50", "23").replace("450", "50"))
    assert days["tavg"].dropna().tolist() == [41]


def test_eia_utilities(read):
    rows = [
        ["Utility Characteristics", "", "", "", "", "", "RESIDENTIAL", "", "", "TOTAL", "", ""],
        [*[""] * 6, *["Revenue", "Sales", "Customers"] * 2],
        [
            "Year",
            "Month",
            "Utility Number",
            "Utility Name",
            "State",
            "Data Status",
            *["Thousands Dollars", "Megawatthours", "Count"] * 2,
        ],
        [2020, 1, 7, "Alpha", "KY", "Final", *[10, 100, 90] * 2],
        [2020, 1, 7, "Alpha", "VA", "Final", *[1, 10, 9] * 2],
        [2020, 1, 8, "Beta", "KY", "Final", *[2, 20, 18] * 2],
    ]
    book = samples.workbook(Sales=rows)
    assert '"7 Alpha", "8 Beta"' in read.refused("sales", book, state="Kentucky")["choice_needed"]
    assert read("sales", book, utility=7).iloc[0, 3:].tolist() == [110, 99, 11_000]
    both = read("sales", book, utility=["alpha", 8], state="KY")
    assert both[["company", "sales_mwh"]].to_numpy().tolist() == [["utility_7", 100], ["utility_8", 20]]
    assert "holds sales, not weather" in read.refused("weather", book)["wrong_input"]


def test_eia_gas(read):
    rows = [["Sourcekey", "N3010OR2", "N3020OR2", "N3010WA2"], ["Date", "a", "b", "c"], ["Jan-2020", 1, 2, 3]]
    frame = read("sales", samples.workbook(Data=rows), fuel="gas", state="Oregon", heat_content=1)
    assert frame[["class", "sales_mwh"]].to_numpy().tolist() == [["commercial", 2000], ["residential", 1000]]


def test_zones_of_each_operator(read):
    head = ["Date", "Hr_End", "DA_Demand", "RT_Demand", "Dry_Bulb"]
    iso = samples.workbook(ME=[head, ["2020-01-01", 1, 9, 10, 30]], VT=[head, ["2020-01-01", 1, 9, 5, 20]])
    pjm = "datetime_beginning_utc,datetime_beginning_ept,zone,load_area,mw\n" + "".join(
        f"1/1/2020 5:00:00 AM,1/1/2020 12:00:00 AM,{row}\n" for row in ("AE,AECO,14", "AE,VMEU,1", "RTO,RTO,99")
    )
    ercot = "HourEnding,COAST,EAST,ERCOT\n12/31/2019 24:00,11,4,99\n"
    eia = (
        '"Region Code","Timestamp (Hour Ending)","Demand Forecast (MWh)","Demand (MWh)"\nNE,1/1/2020 1 a.m. EST,9,15\n'
    )
    for content, zone in ((iso, ["Maine", "VT"]), (pjm, "AE"), (ercot, ["coast", "east"]), (eia, "NE")):
        assert read("hourly_load", content, zone=zone).to_numpy().tolist() == [
            [pd.Timestamp("2020-01-01 05:00Z"), 15, ""]
        ]
    assert read("hourly_weather", iso, zone=["ME", "VT"])["temperature"].tolist() == [25]


def test_bea_counties_and_bls(read):
    bea = "GeoFIPS,GeoName,LineCode,Description,2019,2020\n" + "".join(
        f'"5000{at}","{name}, VT",2,Population (persons) 1/,(NA),{at}\n'
        for at, name in enumerate(["Addison", "Essex", "Orange"])
    )
    bls = samples.workbook(
        Series=[["Series Id:", "CUUR0000SA0"], [], ["Year", "Jan", "Feb", "Mar", "HALF1"], [2020, 1, 2, 3, 9]]
    )
    frame = read("economics", bea, bls, area=["Essex", "50002"])
    assert frame["value"].tolist() == [1, 2, 3, 1, 2]
    assert frame[["driver", "area"]].iloc[[0, 3]].to_numpy().tolist() == [["cpi", ""], ["population", "essex_vt"]]


def test_pvwatts(read):
    hours = "".join(
        f"{hour.month},{hour.day},{hour.hour},{hour.hour * 100}\n"
        for hour in pd.date_range("2019", periods=8760, freq="h")
    )
    content = (
        f"PVWatts Hourly PV Performance Data\nDC System Size (kW),4\n\nMonth,Day,Hour,AC System Output (W)\n{hours}"
    )
    assert read("shapes", content)["solar"][:3].tolist() == [0, 0.025, 0.05]


@pytest.mark.parametrize(
    ("file", "both", "highest", "lowest"),
    [
        ("en_climate_daily_YT_2100685_1988_P1D.csv", 364, 28.3, -38.7),
        ("fr_climat_quotidiennes_QC_7022579_2008_P1D.csv", 365, 32.9, -28.2),
        ("Bryte_CIMIS_daily.csv", 8075, 45.8, -4.2),
    ],
)
def test_real_celsius_weather(read, shared, file, both, highest, lowest):
    days = read("weather", shared / "formats/weather" / file, degrees="C")
    assert (len(days.dropna(subset=["tmax", "tmin"])), days["tmax"].max(), days["tmin"].min()) == (
        both,
        highest,
        lowest,
    )


def test_real_noaa_and_sparse_weather(read, shared):
    folder = shared / "formats/weather"
    days = read("weather", folder / "noaa_cdo_burlington_2017-2021.csv").set_index("date")["tavg"]
    assert (len(days), (65 - days["2019"]).clip(0).sum(), (days["2019"] - 65).clip(0).sum()) == (1826, 7349.5, 586.5)
    assert read("weather", folder / "USW00094793.dly", degrees="C").iloc[0, 3:5].tolist() == [16.1, 12.8]
    read("weather", folder / "en_climate_daily_YT_2100636_2024_P1D.csv")
    assert "176 of the 366" in read.found("weather_sparse").message
    assert "monthly" in read.refused("weather", folder / "noaa_monthly_USW00094728.csv")["wrong_frequency"]


@pytest.mark.parametrize(
    ("file", "zone", "options", "hours", "peak", "start"),
    [
        ("2019_smd_hourly_VT.csv", "America/New_York", {}, 8760, 888.018, "2019-01-21 17:00"),
        ("2017_smd_hourly.xls", "America/New_York", {"zone": "VT"}, 744, 868.09, "2017-01"),
        ("hrl_load_metered.csv", "UTC", {}, 8760, 160_154.429, "2025-06-23 21:00"),
        ("Native_Load_2020.xlsx", "America/Chicago", {"zone": "ERCOT"}, 8784, 74_327.84, "2020-08-13 16:00"),
        ("930-data-export.csv", "America/Los_Angeles", {}, 182, 32_681, "2022-04-09 19:00"),
    ],
)
def test_real_load(read, shared, file, zone, options, hours, peak, start):
    load = read("hourly_load", shared / "formats/load" / file, zone_name=zone, **options).set_index("hour_start_utc")[
        "load_mw"
    ]
    assert (len(load), load.max()) == (hours, pytest.approx(peak, abs=0.005))
    assert str(load.idxmax().tz_convert(zone)).startswith(start)


def test_real_load_with_a_summed_hour(read, shared):
    load = read("hourly_load", shared / "formats/load/2015_smd_hourly_VT.csv").set_index("hour_start_utc")["load_mw"]
    assert (load.sum(), load["2015-11"].max()) == (5_612_061, 826)


def test_real_sales(read, shared):
    folder = shared / "formats/sales"
    states = read("sales", folder / "sales_revenue.xlsx", state="VT", end="2021-12")
    pd.testing.assert_frame_equal(states, read("sales", shared / "studies/vermont/inputs/sales.csv"), rtol=1e-4)
    utility = read("sales", folder / "f8262011.xls", utility=2548).set_index(["class", "month"])
    assert utility.loc[("residential", "2011-01-01")].tolist() == ["", 8403, 16_252, 1_308_000]
    gas = read("sales", folder / "NG_CONS_SUM_A_EPG0_VRS_MMCF_M.xls", fuel="gas", state="Washington", heat_content=1)
    assert gas.set_index("month")["sales_mwh"]["2019-01-01"] == 13_327_000


def test_real_economics_and_solar(read, shared):
    frame = read("economics", *sorted((shared / "formats/economics").iterdir()), state="Vermont")
    values = frame[frame["month"] == "2019-01-01"].set_index("driver")["value"]
    assert (values["population"], values["cpi"]) == (641_847, 251.712)
    assert read("shapes", shared / "formats/solar/pvwatts_hourly.csv")["solar"].sum() * 8 == pytest.approx(
        14_088.2, abs=0.05
    )


def test_ercot_keeps_central_time_whatever_the_studys_clock(read):
    frame = read("hourly_load", "HourEnding,COAST,EAST\n01/01/2020 01:00,5,6\n", zone="coast")
    assert frame["hour_start_utc"].tolist() == [pd.Timestamp("2020-01-01 06:00Z")]
