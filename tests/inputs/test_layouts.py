"""Ordinary layouts of monthly and daily tables, and what in them is not data."""

import numpy as np
import pandas as pd
import pytest
from tests.inputs import samples
from tests.inputs.test_styles import assert_is_sales
from tests.studies import daily_weather

from loadplan_schemas.settings.inputs import InputSettings

FULL = samples.sales(24)
SALES = FULL.iloc[:, :3]
WIDE = SALES.pivot(index="month", columns="class", values="sales_mwh")
SPLIT = SALES.assign(year=SALES["month"].dt.year, month=SALES["month"].dt.month)
MONTHS = list(WIDE.index[:12].strftime("%b"))
DAYS = daily_weather("2020-01-01", "2020-12-31").round({"tmax": 0, "tmin": 0})


def across(year, corner=""):
    return WIDE.loc[str(year)].set_axis(MONTHS).T.rename_axis(corner).to_csv()


def down(year):
    return WIDE.loc[str(year)].set_axis(MONTHS).rename_axis("Month").to_csv()


def by_year(name):
    return SPLIT[SPLIT["class"] == name].pivot(index="year", columns="month", values="sales_mwh")


def with_yearly(month, way="sum"):
    totals = SPLIT.groupby(["class", "year"], as_index=False)["sales_mwh"].agg(way).assign(month=month)
    return pd.concat([SPLIT, totals]).sort_values(["class", "year"], kind="stable")


def with_header(first, second, values=WIDE):
    return f"{first}\n{second}\n{values.to_csv(header=False)}"


YEARS_DOWN = pd.concat({name: by_year(name) for name in WIDE}, names=["class"])
PERIODS = WIDE.set_axis(WIDE.index.strftime("%b %Y")).T
LAYOUTS = {
    "a block a year": f"2017\n{across(2017)}\n2016\n{across(2016)}",
    "the year in the corner": across(2016, "2016") + across(2017, "2017"),
    "blocks with the months down": f"Sales in 2016\n{down(2016)}\nSales in 2017\n{down(2017)}",
    "one header for all blocks": "Month,commercial,residential\n"
    + "".join(f"{year},,\n" + down(year).partition("\n")[2] for year in (2016, 2017)),
    "a block a class": "".join(f"{name}\n{by_year(name).set_axis(MONTHS, axis=1).to_csv()}\n" for name in WIDE),
    "years over months": ",2016" + "," * 12 + "2017" + "," * 11 + "\n" + WIDE.set_axis(MONTHS * 2).T.to_csv(),
    "a 13th month": with_yearly(13),
    "a 13th month that is the mean": with_yearly(13, "mean"),
    "201613": with_yearly(13)
    .assign(month=lambda rows: rows.pop("year") * 100 + rows["month"])
    .drop(columns="year", errors="ignore"),
    "a year's row with no month": with_yearly(""),
    "a 13th column": YEARS_DOWN.assign(total=YEARS_DOWN.sum(axis=1)).rename(columns={"total": 13}).to_csv(),
    "a total called Year": YEARS_DOWN.set_axis(MONTHS, axis=1).assign(Year=YEARS_DOWN.sum(axis=1)).to_csv(),
    "a last row with no label": WIDE.to_csv() + f",{WIDE.sum().iloc[0]},{WIDE.sum().iloc[1]}\n",
    "a last column with no header": WIDE.assign(**{"": WIDE.sum(axis=1)}).to_csv(),
    "a row of totals with no class": pd.concat([PERIODS, PERIODS.sum().to_frame("").T]).rename_axis("class").to_csv(),
    "a unit under the first period": PERIODS.to_csv().replace("\n", "\n,MWh" + "," * 23 + "\n", 1),
    "a footnote on the first period": PERIODS.rename(columns={"Jan 2016": "Jan 2016 (r)"}).to_csv(),
    "a row of descriptions": with_header(
        "month,commercial,residential", "The billing month,All shops and offices,All homes"
    ),
    "rows of facts": with_header("Date,commercial,residential", "Series type,Original,Original\nObservations,24,24"),
    "a date under any name": WIDE.rename_axis("Billed in").to_csv(),
    "a regression's worksheet": WIDE.assign(
        BillDays=30.4, HDD65=300, Pop=600, Covid=[0, 1] * 12, Trend=range(24)
    ).to_csv(),
    "kW beside kWh": WIDE.assign(**{"commercial kW": 90, "commercial kVA": 95}).to_csv(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_sales(read, layout):
    assert_is_sales(read("sales", LAYOUTS[layout], unit="MWh"), SALES)


def test_a_file_or_a_sheet_a_year(read):
    assert_is_sales(read("sales", *((f"sales {year}.csv", across(year)) for year in (2016, 2017)), unit="MWh"), SALES)


def test_a_13th_period_that_totals_nothing_is_refused(read):
    table = pd.concat([SPLIT, SPLIT[SPLIT["month"] == 12].assign(month=13)])
    assert "not_a_date" in read.refused("sales", table)


@pytest.mark.parametrize("form", ["{}{}", "{1}{0}", "{}_{}"])
@pytest.mark.parametrize("case", [str, str.upper])
def test_measures_run_together_with_their_class(read, form, case):
    columns = {
        case(form.format(name, word)): values
        for name in ("Res", "Com")
        for word, values in (("Sales", 50), ("Cust", 70))
    }
    frame = read("sales", pd.DataFrame({"month": ["2020-01"], **columns, case("BDays"): 30}), unit="MWh")
    assert frame[["class", "sales_mwh", "customers"]].to_numpy().tolist() == [["com", 50, 70], ["res", 50, 70]]


def test_names_that_were_never_in_doubt_stay_as_they_were(read):
    table = "month,ResSales,SmallCommercial,Low Income,GS > 50 kW,GS,GS Demand\n2020-01,1,2,3,4,5,6\n"
    assert read("sales", table, unit="MWh")["class"].tolist() == [
        "gs",
        "gs_50_kw",
        "gs_demand",
        "low_income",
        "ressales",
        "smallcommercial",
    ]


@pytest.mark.parametrize(
    "table",
    [
        "month,class,kWh\n2020-01,GS < 50 kW,1000\n2020-01,GS > 50 kW,2000\n2020-01,Large > 5 MW,3000\n",
        "Sales (MWh)\nmonth,GS < 50 kW,GS > 50 kW,Large > 5 MW\n2020-01,1,2,3\n",
        ",GS<50 kW,GS>50 kW,,Large>5 MW\nmonth,MWh,MWh,kW,MWh\n2020-01,1,2,77,3\n",
    ],
)
def test_names_that_differ_only_in_a_sign(read, table):
    sales = read("sales", table).set_index("class")["sales_mwh"].to_dict()
    assert sales == {"gs_under_50_kw": 1, "gs_over_50_kw": 2, "large_5_mw": 3}
    assert read("sales", table, exclude="GS < 50 kW")["sales_mwh"].tolist() == [2, 3]


@pytest.mark.parametrize(
    "table",
    [
        "month,class,Billed kW,Billed kWh\n2020-01,a,9,5000\n",
        "month,class,unit,value\n2020-01,a,kW,9\n2020-01,a,kWh,5000\n",
        "period,sectorName,sales,sales-units\n2020-01,a,0.005,million kilowatt hours\n",
    ],
)
def test_energy_among_other_units(read, table):
    assert read("sales", table)["sales_mwh"].tolist() == [5]


def halves(header, names):
    return pd.concat(
        SALES.assign(**{header: name}, sales_mwh=SALES["sales_mwh"] * share)
        for name, share in zip(names, (0.25, 0.75, 1), strict=False)
    )


@pytest.mark.parametrize(
    ("header", "names"), [("ZipCode", [5401, 5402]), ("County", ["Essex", "Orange", "Total"]), ("Bill Cycle", [1, 2])]
)
def test_rows_for_the_parts_of_a_class_are_summed(read, header, names):
    assert_is_sales(read("sales", halves(header, names)), SALES)


def test_rows_that_may_be_versions_are_not_summed_unasked(read):
    table = halves("Type", ["Actual", "Budget"])
    assert 'exclude = ["Budget"]' in read.refused("sales", table)["duplicate"]
    assert_is_sales(read("sales", table, exclude="Budget"), SALES.assign(sales_mwh=SALES["sales_mwh"] / 4))
    assert_is_sales(read("sales", table, columns={"part": "Type"}), SALES)


def test_sendout_by_gate_station_is_summed_and_peaks_are_not(read):
    assert read("sendout", "date,Gate Station,sendout_dth\n2020-01-01,A,1\n2020-01-01,B,2\n", fuel="gas")[
        "sendout_mwh"
    ].tolist() == [3]
    assert "exclude" in read.refused("system", "month,zone,peak_mw\n2020-01,A,1\n2020-01,B,2\n")["duplicate"]


def test_eias_data_browser(read):
    rows = [
        ("SALES.VT-ALL", "million kilowatthours", 9),
        ("SALES.VT-RES", "million kilowatthours", 2),
        ("SALES.ME-RES", "million kilowatthours", 7),
        ("CUSTOMERS.VT-RES", "number of customers", 3000),
    ]
    table = "description,units,source key,Jan 2020,Feb 2020\n" + "".join(
        f"x,{unit},ELEC.{key}.M,{value},{value}\n" for key, unit, value in rows
    )
    assert read("sales", table, state="Vermont").iloc[0, 1:5].tolist() == [
        "residential",
        pd.Timestamp("2020-01"),
        2000,
        3000,
    ]


@pytest.mark.parametrize(
    ("header", "unit", "fuel", "expected"),
    [
        ("sales_mwh", "thousand MWh", "electric", 1000),
        ("sales_kwh", "millions", "electric", 1000),
        ("sales", "1000kWh", "electric", 1),
        ("sales", "10³m³", "gas", 35.3147),
        ("sales", "10 MWh", "electric", 10),
        ("sales (TJ)", "TJ", "electric", 277.778),
        ("sales (10³m³)", None, "gas", 35.3147),
        ("sales", "million cubic metres", "gas", 35_314.7),
        ("sales_tj", None, "gas", 947.817),
        ("sales (GWh)", "GWh", "gas", 3412.14),
    ],
)
def test_units_and_their_scales(read, header, unit, fuel, expected):
    frame = read("sales", f"month,class,{header}\n2020-01,a,1\n", fuel=fuel, unit=unit, heat_content=1)
    assert frame["sales_mwh"][0] == pytest.approx(expected, rel=1e-5)


def test_a_unit_with_words_that_are_not_understood_is_refused(read):
    assert "unit_unknown" in read.refused("sales", "month,class,sales\n2020-01,a,1\n", unit="lakh kWh")


def test_a_heat_content_in_megajoules_is_refused_with_its_value_in_dekatherms():
    with pytest.raises(ValueError, match=r"write 1\.033"):
        InputSettings(heat_content=38.5)


def assert_is_days(frame):
    np.testing.assert_allclose(frame[["tmax", "tmin"]], DAYS[["tmax", "tmin"]], atol=0.1)


TENTHS = DAYS.assign(**((DAYS[["tmax", "tmin"]] - 32) / 0.18).round().astype(int))
HIGHS, LOWS = DAYS.drop(columns="tmin"), DAYS.drop(columns="tmax")
WEATHER = {
    "tenths in the header": ([TENTHS.set_axis(["date", "TX (0.1 °C)", "Min temp (tenths of degrees C)"], axis=1)], {}),
    "tenths in the title": (["TX = maximum, in 0.1 degrees Celsius\n" + TENTHS.to_csv(index=False)], {}),
    "tenths in the settings": ([TENTHS], {"unit": "tenths of °C"}),
    "kelvin": ([DAYS.assign(**(DAYS[["tmax", "tmin"]] + 459.67) / 1.8)], {}),
    "highs and lows apart": ([HIGHS, LOWS], {}),
    "named in the settings": (
        [HIGHS.set_axis(["date", "A"], axis=1), LOWS.set_axis(["date", "B"], axis=1)],
        {"columns": {"tmax": "A", "tmin": "B"}},
    ),
    "named by their files": (
        [(f"{name}.csv", DAYS[["date", name]].set_axis(["Date", "Value"], axis=1)) for name in ("tmax", "tmin")],
        {},
    ),
    "among hours": (
        [
            pd.concat(
                [
                    DAYS.assign(date=DAYS["date"] + pd.Timedelta(hours=hour)).mask(
                        np.tile([False, hour < 23, hour < 23], (366, 1))
                    )
                    for hour in range(24)
                ]
            )
        ],
        {},
    ),
    "a name of a column in the data": (
        [DAYS.assign(tag="TEMP", hdd=3.5).set_axis(["Gas day of", "MAXVALUE", "MINVALUE", "TAGID", "DD"], axis=1)],
        {},
    ),
    "described": ([DAYS.to_csv(index=False).replace("\n", "\nyyyy-mm-dd,Max temp in deg F,degF\n", 1)], {}),
    "years before 1800": ([DAYS.to_csv(index=False).replace("\n", "\n1772-01-01,40,30\n", 1)], {"start": "1900-01"}),
}


@pytest.mark.parametrize("layout", WEATHER)
def test_layouts_of_weather(read, layout):
    assert_is_days(read("weather", *WEATHER[layout][0], **WEATHER[layout][1]))


def test_tenths_that_nothing_names_are_assumed_only_in_celsius(read):
    assert read("weather", TENTHS, degrees="C")["tmax"].tolist() == (TENTHS["tmax"] / 10).tolist()
    assert read.warnings == {"unit_assumed"}
    assert 'unit = "0.1 C"' in read.refused("weather", TENTHS)["impossible_temperature"]


def test_highs_and_lows_of_two_stations_in_four_files(read):
    files = [
        (f"{town}_{kind}.csv", days.assign(**{days.columns[1]: days.iloc[:, 1] + add}))
        for town, add in (("york", 0), ("hull", 2))
        for kind, days in (("max", HIGHS), ("min", LOWS))
    ]
    assert_is_days(read("weather", *files).query("station == 'york'"))
    assert '"tmin"' in read.refused("weather", *files[::2])["missing_column"]


def test_a_sensor_out_of_service_voids_its_day(read):
    head = "Stn Id,CIMIS Region,Date,Max Air Temp (C),qc,Min Air Temp (C),qc,Avg Air Temp (C),qc\n"
    days = read("weather", head + "1,V,7/13/2010,43,Y,,S,35,H\n1,V,7/14/2010,40,R,20,Y,30,\n", degrees="C")
    assert days[["tavg", "tmax"]].to_numpy().tolist() == [[30, 40]]


def test_the_real_sensor_that_was_out_of_service(read, shared):
    days = read("weather", shared / "formats/weather/Bryte_CIMIS_daily.csv", degrees="C")
    assert not days["date"].between("2010-07-15", "2010-10-17").any()


@pytest.mark.parametrize(
    ("areas", "whole"), [({"Ontario": 14, "Quebec": 8}, ("Canada", 38)), ({"Essex": 6, "Orange": 29}, ("Vermont", 35))]
)
def test_a_whole_is_not_added_to_its_parts(read, areas, whole):
    rows = [
        (year, name, size + (year - 2019) * (1 + (name == whole[0])))
        for year in (2019, 2020, 2021)
        for name, size in (whole, *areas.items())
    ]
    table = pd.DataFrame(rows, columns=["REF_DATE", "GEO", "VALUE"]).assign(
        Estimates="Population", SCALAR_FACTOR="thousands"
    )
    frame = read("economics", table)
    assert frame.groupby(["driver", "area"])["value"].first().to_dict() == {
        ("population", name.lower()): 1000 * size for name, size in areas.items()
    }


def test_freds_national_series_are_in_thousands_and_its_gdp_is_nominal(read):
    files = [
        f"observation_date,{name}\n2019-01-01,{first}\n2020-01-01,{second}\n"
        for name, first, second in (("POP", 300, 303), ("PAYEMS", 150, 151), ("GDP", 200, 220), ("CPIAUCSL", 100, 110))
    ]
    values = read("economics", *files).groupby("driver")["value"].last()
    assert values[["population", "employment", "gdp"]].tolist() == [303_000, 151_000, 200]
    assert read("economics", "year,GDP\n2019,200\n")["driver"].tolist() == ["gdp"]


def test_drivers_that_differ_only_in_their_brackets(read):
    frame = read("economics", "year,GDP (real),GDP (nominal),Jobs (farm),Jobs (other)\n2020,1,2,3,4\n")
    assert frame.set_index("driver")["value"].to_dict() == {"gdp": 1, "nominal_gdp": 2, "jobs_farm": 3, "jobs_other": 4}
    assert read("economics", "year,homes\n2020,2\n", unit="thousands")["value"].tolist() == [2000]


@pytest.mark.parametrize(
    "table",
    [
        "Title,Population\nCDID,UKPOP\nRelease date,21-12-2022\n2019,1500\n2020,1600\n2021,1700\n2022,1800\n",
        ",Population\nUnit,Number\nFrequency,Year\nData type,Stock\n2019,1500\n2020,1600\n2021,1700\n2022,1800\n",
        'Reference period,2019,2020,2021,2022\n,"Persons x 1,000",,,\nPopulation,1.5,1.6,1.7,1.8\n'
        "Footnotes:\n1,A note.\n",
        "year,population\nDescription,All residents\n2019,1500\n2020,1600\n2021,1700\n2022,1800\n",
    ],
)
def test_a_statistics_office_describes_its_series_under_the_header(read, table):
    assert read("economics", table)[["driver", "value"]].to_numpy().tolist() == [
        ["population", 1500 + 100 * at] for at in range(4)
    ]


def test_a_legend_says_which_flags_are_bad(read):
    table = "Q_TG: 0='valid'; 1='suspect'\nDATE,TG,Q_TG\n20200101,50,1\n20200102,51,0\n"
    assert read("weather", table)["tavg"].tolist() == [51]
