"""The class models' forecast beside that of automatic models in another style."""

from collections.abc import Iterator

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Code, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.wording import decimals_for, figures, percents, sentence, words


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if not source.has("cross_check_forecast"):
        yield Text('[models] cross_check = "classic" or "accurate" would add a second forecast to compare.', "missing")
        return
    models, unit = source["cross_check_models"], source.energy_unit
    style = f"{sentence(models['style'].iloc[0])} style"
    rows = source.query(
        f"""select concat_ws('.', nullif(company, ''), class) as name, year(month) as year, count(*) as months,
                   sum(own.billed_mwh) / {THOUSAND} as own, sum(other.billed_mwh) / {THOUSAND} as other
            from {source.rows("class_forecast")} own
            join {source.rows("cross_check_forecast")} other using (company, class, month) group by all order by all"""
    )
    rows = rows[rows["months"] == rows["months"].max()]
    total = rows.groupby("year", as_index=False)[["own", "other"]].sum().assign(name="total")
    years = total["year"]
    traces = [
        charts.line("This forecast", years, total["own"], charts.BLUE),
        charts.line(style, years, total["other"], charts.GREY, "dash"),
    ]
    yield Text("Cross-check", "heading")
    note = (
        "Both have the same weather and drivers. A classic model is chosen to be near the default style's outlook, so "
        "those two styles are not independent views of growth."
    )
    yield Chart("Billed sales before layers", charts.plot(traces, unit), note)
    shown = {years.iloc[0], *years.iloc[4:10:5], years.iloc[-1]}
    cells = [
        (
            words(name),
            str(year),
            *figures([own, other], decimals_for(part["own"])),
            *percents([other / own - 1] if own else [0]),
        )
        for name, part in [("Total", total), *(rows.groupby("name") if len(models) > 1 else [])]
        for year, own, other in part.loc[part["year"].isin(shown), ["year", "own", "other"]].itertuples(index=False)
    ]
    headings = ["Class", "Year", "This forecast", style, "Difference"]
    yield Table(f"Billed sales before layers ({unit})", headings, cells, labels=2, width="half")
    yield Fold("The cross-check's models", [Code("As study.toml text", "\n".join(models["toml"]))])
