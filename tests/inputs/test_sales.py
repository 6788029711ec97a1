import pandas as pd
import pytest
from tests.inputs import samples

SALES = samples.sales()


def scaled(rows, factor, column="sales_mwh"):
    table = SALES.astype({column: float})
    table.loc[rows, column] *= factor
    return table


def test_clean_sales_give_no_findings(read):
    assert len(read("sales", SALES)) == 96
    assert read.findings == []


def test_every_error_is_reported_at_once_with_its_row(read):
    table = pd.concat([SALES, SALES.iloc[[5]]], ignore_index=True).astype(str)
    table.loc[1, "sales_mwh"], table.loc[2, "month"], table.loc[3, "class"] = "12o4", "2016-13", ""
    errors = read.refused("sales", table)
    assert errors["not_a_number"].startswith('sales.csv, row 3: "12o4" in column "sales_mwh"')
    assert errors["not_a_date"].startswith('sales.csv, row 4: "2016-13"')
    assert errors["missing_value"].startswith("sales.csv, row 5: the class is blank")
    assert (
        errors["duplicate"]
        == 'sales.csv, row 98: 2016-06 for "commercial" appears twice (also row 7). Keep one of them.'
    )


@pytest.mark.parametrize("column", ["month", "class", "sales_mwh"])
def test_a_missing_column_is_named(read, column):
    assert f'no column "{column}"' in read.refused("sales", SALES.drop(columns=column))["missing_column"]


def test_a_misspelt_optional_column_is_noticed(read):
    read("sales", SALES.rename(columns={"customers": "custmers"}))
    assert read.warnings == {"column_misspelt"}


def test_a_large_class_that_is_cut_short_is_refused_and_each_fix_works(read):
    table = SALES.drop(range(40, 48))
    assert '"commercial" ends in 2019-04' in read.refused("sales", table)["classes_end_apart"]
    assert read("sales", table, end="2019-04")["month"].max() == pd.Timestamp("2019-04")
    assert set(read("sales", table, exclude="Commercial")["class"]) == {"residential"}
    joined = read("sales", table, rename={"commercial": "residential"}, clean=False)
    assert joined["sales_mwh"][0] == SALES["sales_mwh"][[0, 48]].sum()
    assert 'Did you mean "commercial"' in read.refused("sales", SALES, exclude="comercial")["unknown_choice"]


def test_gaps_are_reported_and_a_late_start_is_not(read):
    read("sales", SALES.drop([0, 1, 20, 21]))
    assert '"commercial" in 2017-09 to 2017-10.' in read.found("missing_months").message


@pytest.mark.parametrize(("rows", "factor"), [(slice(30, 47), 1000), (slice(0, 5), 0.001), ([95], 1000)])
def test_a_thousandfold_change_is_refused(read, rows, factor):
    assert "thousandfold" in read.refused("sales", scaled(rows, factor))["unit_change"]


def test_a_whole_column_in_the_wrong_unit_is_noticed(read):
    read("sales", scaled(slice(None), 1000))
    assert read.warnings == {"unit_doubtful"}


@pytest.mark.parametrize(("factor", "code"), [(-1, "negative_bill"), (2, "doubled_bill"), (0, "missed_bill")])
def test_an_odd_bill_is_dropped_unless_the_study_keeps_it(read, factor, code):
    assert len(read("sales", scaled([20], factor))) == 95
    assert read.warnings == {code}
    assert read.found(code).rows == (22,)
    assert len(read("sales", scaled([20], factor), clean=False)) == 96


def test_a_bill_that_slipped_into_the_next_month_takes_both_with_it(read):
    assert len(read("sales", scaled([20, 21], [0.2, 1.75]))) == 94
    assert read.warnings == {"missed_bill", "doubled_bill"}


@pytest.mark.parametrize(("rows", "factor"), [(slice(24, 47), 2), (slice(24, 47), 0.4), ([18, 66], 1.4)])
def test_a_reclassification_or_a_hot_month_is_no_error(read, rows, factor):
    assert len(read("sales", scaled(rows, factor))) == 96
    assert not read.warnings


@pytest.mark.parametrize("months", [20, 48])
def test_a_part_month_at_the_end_is_left_out(read, months):
    table = samples.sales(months)
    table.loc[table["month"] == table["month"].max(), "sales_mwh"] *= 0.45
    assert read("sales", table)["month"].nunique() == months - 1
    assert read.warnings == {"part_month"}


def test_a_negative_last_bill_ends_history_a_month_early(read):
    assert read("sales", scaled([47], -0.1))["month"].nunique() == 47
    assert "negative_bill" in read.warnings


def test_later_files_revise_earlier_ones(read):
    first, second = SALES[SALES["month"] < "2019"], scaled(slice(None), 1.01)[SALES["month"] >= "2018-12"]
    frame = read("sales", first, second)
    assert frame["sales_mwh"][[34, 35]].tolist() == pytest.approx(
        [SALES["sales_mwh"][34], SALES["sales_mwh"][35] * 1.01]
    )
    assert read.warnings == {"files_disagree"}


@pytest.mark.parametrize(
    ("unit", "dth"), [("therms", 10), ("dth", 100), ("ccf", 10.5), ("mcf", 105), ("mmcf", 105_000)]
)
def test_gas_units(read, unit, dth):
    table = f"month,class,sales_{unit},price_usd_per_mcf\n2020-01,a,100,21\n"
    frame = read("sales", table, fuel="gas", heat_content=1.05)
    assert frame.loc[0, ["sales_mwh", "revenue_usd"]].tolist() == pytest.approx([dth, dth / 1.05 * 21])
    assert "fuel" in read.refused("sales", table)["wrong_unit"]


def test_companies_and_names(read):
    table = "month,Company,class,sales_gwh\n2020-01,LG&E,Small C&I,1\n2020-01,KU,Résidentiel,2\n2020-01,Total,Total,3\n"
    frame = read("sales", table)
    assert frame[["company", "class", "sales_mwh"]].to_numpy().tolist() == [
        ["ku", "residentiel", 2000],
        ["lg_e", "small_c_i", 1000],
    ]
    assert read("sales", table, utility="KU")["company"].tolist() == [""]


def with_small_class(sales, name="transportation"):
    small = pd.DataFrame({"month": SALES["month"][: len(sales)], "class": name, "sales_mwh": sales})
    return pd.concat([SALES, small], ignore_index=True)


def sales_of(frame, name="transportation"):
    return frame["sales_mwh"][frame["class"] == name].tolist()


def test_a_small_class_that_stops_is_closed(read):
    assert sales_of(read("sales", with_small_class([90.0] * 20))) == [90] * 20 + [0] * 28
    assert read.warnings == {"classes_end_apart"}


def test_a_large_class_whose_sales_went_to_another_is_closed(read):
    table = SALES.drop(range(30, 48))
    table.loc[78:, "sales_mwh"] += SALES["sales_mwh"][30:48].to_numpy()
    assert sales_of(read("sales", table), "commercial")[30:] == [0] * 18


def test_a_misspelt_class_is_not_taken_for_a_closed_one(read):
    table = SALES.copy()
    table.loc[50, "class"] = "residental"
    assert 'Is it "residential"?' in read.refused("sales", table)["classes_end_apart"]


@pytest.mark.parametrize("table", [SALES.drop([46, 47]), scaled([46, 47], 0)])
def test_history_waits_for_a_large_class(read, table):
    assert read("sales", table)["month"].max() == pd.Timestamp("2019-10")
    assert "history_shortened" in read.warnings


@pytest.mark.parametrize("last", [[], [-3.0, -3.0]])
def test_history_does_not_wait_for_a_small_class(read, last):
    frame = read("sales", with_small_class([90.0] * 46 + last))
    assert (len(sales_of(frame)), len(sales_of(frame, "residential"))) == (46, 48)


def test_a_small_class_may_all_but_vanish(read):
    assert sales_of(read("sales", with_small_class([9000.0] * 30 + [9.0] * 18)))[-1] == 9
    assert read.warnings == {"unit_change"}


@pytest.mark.parametrize("column", ["sales_mwh", "customers", "revenue_usd"])
def test_one_month_in_another_unit_is_left_out(read, column):
    assert read("sales", scaled([60], 1000, column))[column].count() == 95
    assert read.found("unit_change").rows == (62,)


@pytest.mark.parametrize(("rows", "factor"), [([20, 21, 22], 0), ([20], 0.05)])
def test_unreported_months_are_left_out(read, rows, factor):
    assert len(read("sales", scaled(rows, factor))) == 96 - len(rows)
    assert read.warnings == {"missed_bill"}


def test_a_class_that_sells_nothing_in_winter_keeps_its_zeros(read):
    sales = ([5.0] * 10 + [0.0] * 2) * 4
    assert sales_of(read("sales", with_small_class(sales))) == sales


@pytest.mark.parametrize("factor", [0, -1])
def test_impossible_customers_are_missing(read, factor):
    assert read("sales", scaled([20, 21], factor, "customers"))["customers"].count() == 94
    assert read.warnings == {"impossible_customers"}


@pytest.mark.parametrize("others", [[], [40.0] * 48])
def test_a_sum_of_classes_is_no_class_whatever_its_name(read, others):
    total = (
        SALES.groupby("month", as_index=False)["sales_mwh"].sum().round({"sales_mwh": 0}).assign(**{"class": "Retail"})
    )
    assert "retail" not in set(read("sales", pd.concat([with_small_class(others), total]))["class"])
    assert read.warnings == {"total_skipped"}


def test_total_residential_is_a_class_unless_others_are_residential(read):
    table = SALES.replace("residential", "Total Residential")
    assert len(sales_of(read("sales", table), "total_residential")) == 48
    assert not sales_of(read("sales", table.replace("commercial", "Res Heat")), "total_residential")


@pytest.mark.parametrize(
    ("other", "kept"),
    [
        ("Total Residential", ["total_non_residential", "total_residential"]),
        ("Residential", ["residential", "total_non_residential"]),
        ("Industrial", ["industrial"]),
    ],
)
def test_total_non_residential_is_a_class_unless_others_are_non_residential(read, other, kept):
    table = SALES.replace("residential", other).replace("commercial", "Total Non-residential")
    assert sorted(set(read("sales", table)["class"])) == kept


def test_classes_with_fixed_shares_of_one_series_are_no_totals(read):
    table = pd.concat(scaled(slice(None), share)[:48].assign(**{"class": f"rate_{share}"}) for share in (1, 2, 3))
    assert read("sales", table)["class"].nunique() == 3


@pytest.mark.parametrize("column", ["customers", "revenue_usd"])
def test_a_year_of_customers_or_revenue_in_another_unit_is_missing(read, column):
    frame = read("sales", scaled(slice(60, 71), 0.001, column))
    assert frame.index[frame[column].isna()].tolist() == list(range(60, 72))
    assert read.warnings == {"unit_change"}


@pytest.mark.parametrize(("row", "factor"), [(95, 10), (30, 0.1), (0, 20)])
def test_revenue_with_a_slipped_digit_sets_no_price(read, row, factor):
    frame = read("sales", scaled([row], factor, "revenue_usd"))
    assert read.warnings == {"revenue_doubtful"}
    assert f"row {row + 2}" in read.found("revenue_doubtful").message
    assert frame["revenue_usd"].isna().sum() == 1
    assert frame["sales_mwh"].sum() == pytest.approx(SALES["sales_mwh"].sum())


@pytest.mark.parametrize("rows", [SALES["month"].dt.month == 7, SALES["month"] >= "2018"], ids=["season", "step"])
def test_a_price_that_recurs_or_lasts_is_kept(read, rows):
    assert read("sales", scaled(rows, 4, "revenue_usd"))["revenue_usd"].notna().all()
