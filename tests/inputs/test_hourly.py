import numpy as np
import pandas as pd
import pytest
from tests.inputs import samples

LOAD = samples.load()
LOCAL = samples.local_file(LOAD)
SPRING, AUTUMN = (LOCAL["date"] == day for day in ("2021-03-14", "2021-11-07"))
CLOCK = LOAD.index.tz_localize(None)
HOUR = pd.Timedelta(hours=1)


def assert_is_load(frame, truth=LOAD, tolerance=1e-9):
    assert frame["hour_start_utc"].tolist() == truth.index.tolist()
    np.testing.assert_allclose(frame["load_mw"], truth, rtol=tolerance)


def stamped(header, stamps, values=LOAD):
    return pd.DataFrame({header: stamps, "MW": values.to_numpy()})


FILES = {
    "utc": lambda: samples.utc_file(LOAD),
    "no hour 3, and hour 2 twice": lambda: LOCAL,
    "no hour 2": lambda: LOCAL.assign(hour_ending=LOCAL["hour_ending"] + (SPRING & (LOCAL["hour_ending"] == 2))),
    "counted to 23 and 25": lambda: LOCAL.assign(hour_ending=LOCAL.groupby("date").cumcount() + 1),
    "hour 25 is the repeat": lambda: LOCAL.assign(
        hour_ending=LOCAL["hour_ending"].mask(LOCAL.duplicated(["date", "hour_ending"]), 25)
    ),
    "02X": lambda: LOCAL.assign(
        hour_ending=LOCAL["hour_ending"].map("{:02d}".format)
        + np.where(LOCAL.duplicated(["date", "hour_ending"]), "X", "")
    ),
    "hours from 0": lambda: LOCAL.rename(columns={"hour_ending": "Hour"}).assign(Hour=CLOCK.hour),
    "wall clock at the start": lambda: stamped("Interval Start", CLOCK.strftime("%m/%d/%Y %I:%M %p")),
    "wall clock at the end": lambda: stamped("Hour Ending", (LOAD.index + HOUR).tz_localize(None)),
    "offsets": lambda: stamped("hour_beginning", LOAD.index),
    "serials": lambda: stamped("HB", (CLOCK - pd.Timestamp("1899-12-30")) / (24 * HOUR)),
    "standard time": lambda: stamped("Hour Beginning (EST)", LOAD.index.tz_convert("Etc/GMT+5").tz_localize(None)),
}


@pytest.mark.parametrize("style", FILES)
def test_every_way_of_stamping_hours_in_any_row_order(read, style):
    assert_is_load(read("hourly_load", FILES[style]().sample(frac=1, random_state=1)))
    assert not read.warnings


def test_a_zero_in_spring_and_a_sum_in_autumn_keep_the_energy_and_make_no_peak(read):
    table = LOCAL.groupby(["date", "hour_ending"])["load_mw"].sum().unstack(fill_value=0)
    frame = read("hourly_load", table.add_prefix("HE").add_suffix(" (MW)").assign(Total=1).to_csv())
    assert_is_load(frame, tolerance=0.03)
    assert frame["load_mw"].sum() == pytest.approx(LOAD.sum())
    assert "2 days" in read.found("clock_change").message


def test_a_file_in_standard_time_is_suspected_and_can_be_declared(read):
    table = samples.local_file((LOAD + np.resize([3, -3], len(LOAD))).tz_convert("Etc/GMT+5"))
    read("hourly_load", table)
    assert read.warnings == {"maybe_standard_time"}
    assert_is_load(read("hourly_load", table, timezone="standard"), tolerance=0.005)


@pytest.mark.parametrize(("minutes", "header", "each"), [(15, "kWh", 250), (30, "Demand (MW)", 1)])
def test_shorter_intervals(read, minutes, header, each):
    fine = pd.concat(
        [
            samples.load("2021-03-10", "2021-03-17", f"{minutes}min"),
            samples.load("2021-11-04", "2021-11-10", f"{minutes}min"),
        ]
    )
    ends = (fine.index + pd.Timedelta(minutes=minutes)).tz_localize(None)
    frame = read(
        "hourly_load",
        pd.DataFrame({"Interval End": ends.strftime("%Y-%m-%d %H:%M"), header: fine.to_numpy() * each}).drop(5),
    )
    hourly = fine.tz_convert("UTC").resample("h").mean().dropna()
    assert_is_load(frame, hourly.drop(hourly.index[5 * minutes // 60]))


def test_a_bare_time_stamp_needs_the_setting(read):
    table = stamped("timestamp", CLOCK)
    assert "inputs.hourly_load.hour" in read.refused("hourly_load", table)["ambiguous_hour"]
    assert_is_load(read("hourly_load", table, hour="beginning"))


@pytest.mark.parametrize("zone", ["Australia/Adelaide", "Europe/London", "America/Phoenix"])
def test_other_zones(read, zone):
    truth = samples.load(zone=zone)
    assert_is_load(read("hourly_load", samples.local_file(truth), zone_name=zone), truth)


def test_zones_are_chosen_and_summed(read):
    table = LOCAL.drop(columns="load_mw").assign(
        **{"North (MW)": LOAD.to_numpy() / 4, "South (MW)": LOAD.to_numpy() * 0.75}
    )
    assert "inputs.hourly_load.zone" in read.refused("hourly_load", table)["choice_needed"]
    assert_is_load(read("hourly_load", table, zone=["north", "south"]))


def test_spikes_dropouts_and_stuck_meters_are_dropped_and_nothing_else(read):
    load = LOAD.copy()
    load.iloc[[100, 2000, 2001]] *= 1.4
    load.iloc[3000], load.iloc[3500], load.iloc[600:900] = 1_680_538, -16_773_374, 0
    load.iloc[4000:4010] *= 0.3
    load.iloc[5000:5030] = load.iloc[5000]
    assert_is_load(read("hourly_load", samples.utc_file(load)), LOAD[(load == LOAD) & (LOAD.index != LOAD.index[5000])])
    assert read.found("load_spike").rows == (102, 2002, 2003, 3002)
    assert read.warnings == {"load_spike", "load_dropout", "load_stuck"}
    assert len(read("hourly_load", samples.utc_file(load), clean=False)) == len(LOAD)


def test_heat_waves_cold_snaps_and_solar_are_kept(read):
    load, hours = LOAD.copy(), np.arange(len(LOAD))
    load *= 1 + 1.2 * np.exp(-(((hours - 3000) / 20) ** 2))
    load.iloc[4000:4072] *= 1.5
    sunny = np.random.default_rng(0).uniform(0, 1100, len(LOAD) // 24 + 1)[hours // 24] * (hours < 2000)
    load -= sunny * np.clip(np.cos(2 * np.pi * (CLOCK.hour - 12) / 24), 0, None) ** 2
    assert_is_load(read("hourly_load", samples.utc_file(load)), load)


def test_a_later_file_in_kilowatts_is_refused(read):
    files = samples.utc_file(LOAD[:3000]), samples.utc_file(LOAD[3000:] * 1000)
    assert "thousandfold" in read.refused("hourly_load", *files)["unit_change"]


def test_gaps_and_repeats(read):
    assert len(read("hourly_load", pd.concat([LOCAL.drop(range(50, 250)), LOCAL[:1]]))) == len(LOAD) - 200
    assert read.warnings == {"missing_hours", "repeated_row"}
    assert "duplicate" in read.refused("hourly_load", pd.concat([LOCAL, LOCAL[:1].assign(load_mw=5)]))


def test_hourly_temperature(read):
    table = LOCAL.drop(columns="load_mw").assign(**{"Dry Bulb (C)": LOAD.to_numpy() / 50})
    table.loc[40, "Dry Bulb (C)"] = -5
    frame = read("hourly_weather", table)
    np.testing.assert_allclose(frame["temperature"], np.delete(LOAD.to_numpy(), 40) / 50 * 1.8 + 32)
    assert read.warnings == {"temperature_spike"}


def test_an_hourly_input_with_classes(read):
    table = pd.concat(
        [LOCAL.assign(**{"class": "Homes"}), LOCAL.assign(**{"class": "Shops"}, load_mw=LOCAL["load_mw"] * 2)]
    )
    frame = read("class_load", table.rename(columns={"load_mw": "load_kw"}))
    assert_is_load(frame[frame["class"] == "shops"], LOAD * 2 / 1000)


@pytest.mark.parametrize(
    ("first", "last", "factor"),
    [(3000, 3500, 1000), (3000, 3500, 2), (3000, 3240, 0.5), (3000, 3500, -1), (0, 900, 10), (6000, None, 0.1)],
)
def test_a_spell_in_another_scale_is_dropped(read, first, last, factor):
    load = LOAD.copy()
    load.iloc[first:last] *= factor
    assert_is_load(read("hourly_load", samples.utc_file(load)), LOAD[load == LOAD])
    assert read.warnings == {"load_rescaled"}


def test_a_mild_day_between_hot_ones_and_a_lasting_doubling_are_kept(read):
    load = LOAD.copy()
    load.iloc[[*range(960, 984), *range(1008, 1032)]] *= 1.7
    load.iloc[3300:] *= 2
    assert len(read("hourly_load", samples.utc_file(load))) == len(LOAD)


def test_classes_across_the_page(read):
    table = LOCAL.drop(columns="load_mw").assign(**{"Homes (kW)": LOAD.to_numpy(), "Shops (kW)": LOAD.to_numpy() * 2})
    frame = read("class_load", table.assign(**{"Total (kW)": 1}))
    assert set(frame["class"]) == {"homes", "shops"}
    assert_is_load(frame[frame["class"] == "shops"], LOAD * 2 / 1000)


def test_hours_with_no_class_are_refused(read):
    assert '"class"' in read.refused("class_load", LOCAL[:24].assign(**{"class": ""}))["missing_value"]


def test_utc_stamps_that_do_not_say_so_are_noticed_and_the_fix_works(read):
    table = samples.utc_file(samples.load(zone="America/Phoenix")).rename(columns={"hour_ending_utc": "hour_ending"})
    read("hourly_load", table, zone_name="America/Phoenix")
    assert 'timezone = "UTC"' in read.found("other_clock").message
    read("hourly_load", table, zone_name="America/Phoenix", timezone="UTC")
    assert not read.warnings
