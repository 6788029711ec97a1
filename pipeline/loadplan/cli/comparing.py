"""What `loadplan compare` prints and writes."""

from pathlib import Path

import pandas as pd

from loadplan.cli.console import say, show_table
from loadplan.exports.tables import save_csv
from loadplan.vintages import compare
from loadplan.vintages.differences import differences
from loadplan.vintages.sides import Side

YEARS_EXPLAINED = 5
UNITS = {"electric": ("GWh", "MW"), "gas": ("thousand Dth", "Dth a day")}


def explain(old: Side, new: Side, folder: Path) -> None:
    months, (energy_unit, peak_unit) = compare.common_months(old, new), UNITS[old.fuel]
    columns = {
        f"Calendar sales ({energy_unit})": ("sales_mwh", 1000),
        f"Energy ({energy_unit})": ("energy_mwh", 1000),
        f"Peak ({peak_unit})": ("peak_mw", 1),
        "1-in-2 peak": ("peak_1_in_2_mw", 1),
    }
    before, after = compare.yearly(old, months), compare.yearly(new, months)
    _show_changes(f"{new.label}, and its change from {old.label}", before, after, columns)
    energy, peak = compare.causes(old, new, months), compare.peak_causes(old, new, months)
    _show_causes(f"Why it differs: energy ({energy_unit})", _with_total(energy / 1000))
    written = [save_csv(compare.as_table(old, new, energy, "change_mwh"), folder / "comparison.csv")]
    if peak.empty:
        (folder / "peak_comparison.csv").unlink(missing_ok=True)
    else:
        shown, typical = _with_total(peak), after["peak_1_in_2_mw"] - before["peak_1_in_2_mw"]
        shown.loc["other months and weather years"], shown.loc["total, 1-in-2 peak"] = typical - peak.sum(), typical
        _show_causes(f"Why it differs: the year's highest monthly peak ({peak_unit})", shown)
        written.append(save_csv(compare.as_table(old, new, peak, "change_mw"), folder / "peak_comparison.csv"))
    say(f"\nWhat differs, from {old.label} to {new.label}", "bold")
    for line in list(differences(old, new, months)) or ["Nothing in the settings, inputs, weather, drivers or models."]:
        say(f"  {line}")
    say(f"\nEvery year's causes: {' and '.join(map(str, written))}")


def _show_changes(title: str, before: pd.DataFrame, after: pd.DataFrame, columns: dict[str, tuple[str, int]]) -> None:
    known = {heading: pair for heading, pair in columns.items() if (before[pair[0]] * after[pair[0]]).notna().any()}
    rows = []
    for year, now in after.iterrows():
        row = [str(year) if now["months"] == 12 else f"{year} ({now['months']:.0f} months)"]
        for column, scale in known.values():
            old, new = before.loc[year, column] / scale, now[column] / scale
            row += (
                [f"{new:,.1f}", f"{new - old:+z,.1f}", f"{new / old - 1:+z.1%}"]
                if old > 0 and new == new
                else ["-"] * 3
            )
        rows.append(row)
    show_table(title, ["Year", *(part for heading in known for part in (heading, "Change", "%"))], rows)


def _with_total(causes: pd.DataFrame) -> pd.DataFrame:
    """A cause that would print as zero in every year is left out."""
    return pd.concat([causes[causes.abs().max(axis=1) >= 0.05], causes.sum().to_frame("total").T])


def _show_causes(title: str, causes: pd.DataFrame) -> None:
    years = sorted({*causes.columns[:: len(causes.columns) // YEARS_EXPLAINED + 1], causes.columns[-1]})
    rows = [
        [str(cause), *("-" if pd.isna(value) else f"{value:+z,.1f}" for value in row)]
        for cause, row in causes[years].dropna(how="all").iterrows()
    ]
    show_table(title, ["Cause", *map(str, years)], rows)
