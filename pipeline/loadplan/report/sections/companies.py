"""Each company's own and coincident peak, and the diversity between them."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Table, Text
from loadplan.report.outlook import Outlook
from loadplan.report.wording import decimals_for, figures, percents

MEANING = (
    "Each company has its own weather, losses, hourly model and layers, and the system is their sum hour by hour. A "
    "company's coincident peak is its load in the system's peak hour. Diversity is its own peak less that."
)


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    years = _yearly(source["company_peaks"]) if source.has("load_companies") else pd.DataFrame()
    if years.empty:
        return
    yield Text("By company", "heading")
    yield Text(MEANING)
    coincident, own = (years[name].unstack("company") for name in ("coincident_mw", "peak_mw"))
    line = charts.line("Sum of own peaks", own.index, own.sum(axis=1), charts.INK, "dash")
    yield Chart("Each company's part in the year's peak", charts.stacked(coincident, "MW", line))
    yield Chart("Each company's energy", charts.stacked(years["energy_mwh"].unstack("company") / 1000, "GWh"))
    for year in dict.fromkeys(own.index[[0, -1]]):
        yield _table(year, years.loc[year])


def _yearly(months: pd.DataFrame) -> pd.DataFrame:
    """Whole years, by year and company. The coincident peak is that of the system's highest month."""
    months = months.assign(year=months["month"].dt.year)
    months = months[months.groupby(["year", "company"])["month"].transform("size") == 12]
    system = months.groupby(["year", "month"])["coincident_mw"].sum()
    highest = months[months["month"].isin([month for _, month in system.groupby("year").idxmax()])]
    years = months.groupby(["year", "company"]).agg({"energy_mwh": "sum", "peak_mw": "max"})
    return years.join(highest.set_index(["year", "company"])["coincident_mw"])


def _table(year: int, companies: pd.DataFrame) -> Table:
    rows = pd.concat([companies, companies.sum().to_frame("All companies").T])
    decimals = decimals_for(rows["peak_mw"])
    columns = {
        "Company": rows.index,
        "Energy (GWh)": figures(rows["energy_mwh"] / 1000),
        "Own peak (MW)": figures(rows["peak_mw"], decimals),
        "Coincident peak (MW)": figures(rows["coincident_mw"], decimals),
        "Diversity (MW)": figures(rows["peak_mw"] - rows["coincident_mw"], decimals),
        "Coincidence factor": percents(rows["coincident_mw"] / rows["peak_mw"], ""),
    }
    return Table.of(f"Companies in {year}, in the scenario's weather", columns)
