import pytest
from pydantic import ValidationError

from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.study import Settings


def test_a_lone_layer_is_named_for_its_kind_and_may_stand_beside_named_ones():
    layers = LayerSettings(vehicles={"units": {"2030": 5}, "buses": {"units": {"2030": 1}}})
    assert {name: fleet.units for name, fleet in layers.vehicles.items()} == {"vehicles": {2030: 5}, "buses": {2030: 1}}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"vehicles": {"unit": {"2030": 5}}}, 'Did you mean "units"'),
        ({"projects": {"load": {"peak_mw": 1}}}, "is taken"),
        ({"projects": {"a": {"peak_mw": 1}}, "dispatch": {"a": {"peak_mw": 1}}}, "is taken"),
        ({"projects": {"peak_mw": 1, "start": "2030-01", "end": "2029-01"}}, "before it starts"),
        ({"projects": {"peak_mw": {"2030": 1}, "ramp_months": 6}}, "already a ramp"),
        ({"efficiency": {"share": {"2030": 0.1}, "savings_mwh": {"2030": 1}}}, "only one of"),
        ({"heat_pumps": {"units": {"2030": 1}, "cop_cold": 4}}, "worse in the cold"),
    ],
)
def test_contradictions_are_refused(settings, words):
    with pytest.raises(ValidationError, match=words):
        LayerSettings(**settings)


@pytest.mark.parametrize(
    ("fuel", "own", "other"), [("electric", "peak_mw", "peak_dth_per_day"), ("gas", "peak_dth_per_day", "peak_mw")]
)
def test_a_layer_is_written_and_dumped_in_its_fuels_unit(fuel, own, other):
    written = {"timezone": "UTC", "fuel": fuel, "layers": {"projects": {"mill": {own: 5}}}}
    assert Settings(**written).model_dump(exclude_unset=True) == written
    with pytest.raises(ValidationError, match=f"Write {own}"):
        Settings(**written | {"layers": {"projects": {other: 5}}})
