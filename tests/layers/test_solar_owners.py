"""How companies share a path of solar capacity that the settings give."""

import pandas as pd
import pytest

from loadplan_assets.libraries.loads import solar, solar_owners
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layer_kinds import SolarSettings

ORIGIN = pd.Timestamp("2020-12-01")


def shared(months, capacity, history, rows, path):
    table = pd.DataFrame(rows, columns=["company", "month", "capacity_mw"]).astype({"month": "datetime64[s]"})
    return solar_owners.by_company(
        lambda past, own, settings, findings: capacity(past, own, settings, months, findings),
        history,
        table,
        SolarSettings(capacity_mw=path),
        ["a", "b"],
        ORIGIN,
        Findings(),
    )


def past(rows, path):
    months = pd.date_range("2015-01", ORIGIN, freq="MS")
    return shared(months, lambda _, *rest: solar.past_capacity(*rest), pd.DataFrame(), rows, path)


def test_a_path_is_shared_as_capacity_is_at_the_origin():
    rows = [("a", "2020-12", 30), ("b", "2020-12", 10), ("b", "2045-12", 500)]
    months = pd.date_range("2021-01", "2030-12", freq="MS")
    last = shared(months, solar.future_capacity, past(rows, {}), rows, {2030: 160}).iloc[-1]
    assert (last["a_capacity_mw"], last["b_capacity_mw"]) == pytest.approx((120, 40))


def test_later_rows_do_not_shape_history():
    last = past([("a", "2025-12", 100), ("b", "2025-12", 900)], {2015: 10, 2020: 100}).iloc[-1]
    assert (last["a_capacity_mw"], last["b_capacity_mw"]) == pytest.approx((50, 50))
