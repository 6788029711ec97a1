"""Whatever setting a refusal suggests, applying it does not give the same refusal."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.inputs import samples
from tests.studies import daily_weather

from loadplan_schemas.findings import StudyError

DAYS = daily_weather("2020-01-01", "2020-12-31")
HALF_HOURS = samples.load("2021-03-13", "2021-03-16", "30min", "Etc/GMT+5")
TABLES = {
    "sales": samples.sales(14).iloc[:, :3],
    "weather": DAYS,
    "hourly_load": pd.DataFrame({"Interval End": HALF_HOURS.index.tz_localize(None), "load_mw": HALF_HOURS.to_numpy()}),
    "hourly_weather": samples.utc_file(samples.load("2021-07-01", "2021-07-05") / 13).rename(
        columns={"load_mw": "temperature"}
    ),
    "economics": pd.DataFrame({"year": range(2015, 2021), "population": np.arange(600, 606)}),
    "solar": pd.DataFrame({"month": pd.date_range("2020", periods=6, freq="MS"), "capacity_mw": np.arange(6) + 1.125}),
    "sendout": pd.DataFrame({"date": DAYS["date"][:10], "sendout_dth": np.arange(10) + 900.0}),
    "system": pd.DataFrame({"month": pd.date_range("2020", periods=6, freq="MS"), "peak_mw": 5.0}),
}


def renamed(at, name):
    return lambda table: table.set_axis([name(each) if each == table.columns[at] else each for each in table], axis=1)


def changed(change):
    return lambda table: table.assign(**change(table.select_dtypes(float)))


def divided(header):
    return lambda table: pd.concat(
        [table.assign(**{header: "VT"}), changed(lambda values: values + 1)(table).assign(**{header: "NH"})]
    )


FAULTS = {
    "no unit": renamed(-1, lambda name: name.partition("_")[0]),
    "an unknown header": renamed(-1, lambda name: "Qty"),
    "a misspelt header": renamed(-1, lambda name: name[0] + name[2:]),
    "the other fuel": renamed(-1, lambda name: name.partition("_")[0] + ("_gwh" if "dth" in name else "_gj")),
    "a header that says Fahrenheit": renamed(-1, lambda name: f"{name} (F)"),
    "a bare time": renamed(0, lambda name: "timestamp"),
    "two candidates": lambda table: table.assign(**{table.columns[-1].upper(): 7.0}),
    "Celsius": changed(lambda values: (values - 32) / 1.8),
    "tenths": changed(lambda values: ((values - 32) / 0.18).round()),
    "kelvin": changed(lambda values: ((values + 459.67) / 1.8).round()),
    "thousandfold": changed(
        lambda values: values.mul(np.where(np.arange(len(values)) > 0.8 * len(values), 1000, 1), axis=0)
    ),
    "cut short": lambda table: table[:-5],
    "an early date": lambda table: pd.concat(
        [table[:1].astype(object).assign(**{table.columns[0]: "1790-01-01"}), table]
    ),
    **{header: divided(header) for header in ("State", "Region", "Version", "Utility")},
}
SAVED = {
    "plainly": lambda table: table.to_csv(index=False),
    "with semicolons": lambda table: table.to_csv(index=False, sep=";", date_format="%d/%m/%Y %H:%M"),
    "in thousands": lambda table: "Figures (in thousands)\n" + table.to_csv(index=False),
    "on two sheets": lambda table: samples.workbook(A=samples.rows_of(table[:20]), B=samples.rows_of(table[:20])),
}
VALUE = r'"[^"]*"|\[[^]]*\]|\{[^}]*\}|false'
ADVICE = re.compile(rf"inputs\.\w+\.(\w+) (?:= |to (?:one of: )?)((?:{VALUE})(?:(?: or |, )(?:{VALUE}))*)")


def errors_of(read, name, content, options):
    try:
        read(name, content, fuel="gas" if name == "sendout" else "electric", **options)
    except StudyError as error:
        return {finding for finding in error.findings if finding.severity == "error"}
    return set()


def advice_in(message, options):
    """The settings with each suggestion applied. A table of names gains an entry, and any other value is replaced."""
    for key, values in ADVICE.findall(message):
        for text in re.findall(VALUE, values):
            value = tomllib.loads(f"value = {text}")["value"]
            yield options | {key: options.get(key, {}) | value if isinstance(value, dict) else value}


def follow(read, name, content, options, depth=3):
    """Takes every piece of advice, and the advice that it leads to. Returns how many were taken."""
    taken = 0
    for error in errors_of(read, name, content, options) if depth else ():
        for advised in advice_in(error.message, options):
            after = errors_of(read, name, content, advised)
            assert error.message not in {each.message for each in after}, advised
            if not any(each.code == "setting_unused" for each in errors_of(read, name, content, options)):
                assert not [each.message for each in after if each.code == "setting_unused"], error.message
            taken += 1 + follow(read, name, content, advised, depth - 1)
    return taken


@settings(max_examples=30)
@given(
    name=st.sampled_from(sorted(TABLES)),
    faults=st.lists(st.sampled_from(sorted(FAULTS)), min_size=1, max_size=2, unique=True),
    saved=st.sampled_from(sorted(SAVED)),
)
def test_advice_never_leads_back_to_its_refusal(read, name, faults, saved):
    table = TABLES[name]
    for fault in faults:
        table = FAULTS[fault](table)
    follow(read, name, SAVED[saved](table), {}, depth=2)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("sales", "no unit"),
        ("sales", "Version"),
        ("weather", "tenths"),
        ("hourly_load", "a bare time"),
        ("sendout", "the other fuel"),
    ],
)
def test_these_refusals_do_give_advice(read, name, fault):
    assert follow(read, name, SAVED["plainly"](FAULTS[fault](TABLES[name])), {})
