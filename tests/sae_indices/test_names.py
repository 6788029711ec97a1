import pandas as pd
import pytest

from loadplan_assets.libraries.classes.names import group_of, sector_of, technology_of
from loadplan_assets.sae_indices.equipment import given_paths
from loadplan_schemas.findings import StudyError
from loadplan_schemas.tables.inputs import INPUT_END_USES


@pytest.mark.parametrize(
    ("sector", "names"),
    [
        ("residential", "res Residential domestic residential_heat"),
        ("commercial", "general_service small_commercial GS-1 com"),
        ("", "industrial non_residential resale street_lighting commercial_industrial reserve"),
    ],
)
def test_classes_find_their_sector(sector, names):
    assert {sector_of(name) for name in names.split()} == {sector}


@pytest.mark.parametrize(
    ("group", "names"),
    [
        ("heat", "heating furnace_fans heating_heat_pump heat_pump_heating HPHeat EFurn"),
        ("cool", "cooling cooling_heat_pump room_ac central_air_conditioning HPCool"),
        ("heat_and_cool", "heat_pump heat_pumps ashp hvac"),
        ("light", "lighting outdoor_lighting"),
        ("other", "water_heating heat_pump_water_heater other_pool_heaters cooking ventilation ev"),
    ],
)
def test_end_uses_find_their_group(group, names):
    assert {group_of(name, {}) for name in names.split()} == {group}


def test_only_space_heat_pumps_and_vehicles_overlap_with_layers():
    names = ["heating_geothermal_hp", "electric_vehicles", "heat_pump_water_heater", "elevators"]
    assert [technology_of(name) for name in names] == ["heat_pump", "vehicle", "", ""]


def test_two_names_for_one_sector_do_not_overwrite_each_other():
    rows = pd.DataFrame({"sector": ["offices", "retail"], "intensity": [3.0, 5.0]})
    rows = rows.assign(year=2020, building_type="", end_use="lighting").reindex(columns=list(INPUT_END_USES.columns))
    with pytest.raises(StudyError, match='"offices" and "retail" each mean the commercial sector'):
        given_paths(rows)
