"""What the UI shows of each asset: a plot, and the table that a forecaster would look at first.

Each is a query on the published database, in which `{table}` stands for one scenario's rows of that table.
"""

from dataclasses import dataclass

CLASS = "if(company = '', class, company || '.' || class)"
WHEN = "year(month) + (month(month) - 1) / 12"
X_VARIABLES = ("xheat", "xcool", "xother")
USUAL_BASE = "base = (select if(temperature_unit = 'F', 65, 18) from study)"


@dataclass(frozen=True)
class View:
    """`plot` gives a line's name, x and y. In `title`, the units are those of an electric study."""

    title: str = ""
    plot: str = ""
    table: str = ""


def _lines(rows: str, x: str = WHEN, by: str = "", **lines: str) -> str:
    """A line for each named aggregate, and for each value of `by`."""
    names = {name: f"{by} || ' {name}'" if by and len(lines) > 1 else by or f"'{name}'" for name in lines}
    queries = [f"(select {names[name]}, {x} as x, {y} from {rows} group by all)" for name, y in lines.items()]
    return f"from ({' union all '.join(queries)}) order by 1, 2"


def _by_year(rows: str, figures: str) -> str:
    return f"select year(month) as year, count(distinct month) as months, {figures} from {rows} group by 1 order by 1"


def _sales(table: str, column: str, what: str) -> View:
    by_class = f"(select year(month) as year, {CLASS} as class, month, {column} from {{{table}}})"
    months = f"(select year(month) as year, count(distinct month) as months from {{{table}}} group by 1)"
    yearly = f"from {months} join (pivot {by_class} on class using sum({column}) group by year) using (year) order by 1"
    return View(f"{what}, MWh a month", _lines(f"{{{table}}}", by=CLASS, sales=f"sum({column})"), yearly)


def _degree_days(table: str) -> View:
    recent = f"month > (select max(month) - interval 10 years from {{{table}}})"
    rows = f"{{{table}}} where {USUAL_BASE} and {recent}"
    return View(
        "Degree days in each billing month of the last ten years, base 65 °F or 18 °C",
        _lines(rows, by="station", HDD="avg(hdd)", CDD="avg(cdd)"),
        f"select month, station, base, hdd, cdd, billing_days from {rows} order by month desc, station limit 24",
    )


def _indices(table: str) -> View:
    uses = {"heating": "heat_index", "cooling": "cool_index", "other": "other_index"}
    first = "over (partition by company, class order by month)"
    ratios = ", ".join(f"{index} / nullif(first({index}) {first}, 0) as {use}" for use, index in uses.items())
    figures = [*(f"avg({index}) as {index}" for index in uses.values()), *(f"sum({x}) as {x}" for x in X_VARIABLES)]
    lines = {use: f"100 * avg({use})" for use in uses}
    return View(
        "End-use intensity, with the first month as 100",
        _lines(f"(select *, {ratios} from {{{table}}})", "year(month)", CLASS, **lines),
        f"select {CLASS} as class, year(month) as year, count(*) as months, {', '.join(figures)} from {{{table}}} "
        "where year(month) % 5 = 0 group by all order by all",
    )


def _drivers(table: str) -> View:
    long = f"(unpivot {{{table}}} on columns(* exclude month))"
    indexed = f"(select *, value / first(value) over (partition by name order by month) as ratio from {long})"
    return View(
        "Drivers, with the first month as 100",
        _lines(indexed, by="name", index="100 * avg(ratio)"),
        f"select year(month) as year, avg(columns(* exclude month)) from {{{table}}} group by 1 order by 1 desc",
    )


def _peaks(table: str, what: str) -> View:
    yearly = _by_year(f"{{{table}}}", "max(peak_mw) as peak_mw, monthname(arg_max(month, peak_mw)) as peak_month")
    return View(f"{what}, MW", _lines(f"{{{table}}}", peak="max(peak_mw)"), yearly)


def _hours(table: str, what: str) -> View:
    """Hours are picked in UTC, since turning them all into local time would be slow."""
    year = (
        f"(from {{{table}}} where hour_start_utc < (select min(hour_start_utc) + interval 365 days from {{{table}}}))"
    )
    hour = "timezone((from study select timezone), hour_start_utc at time zone 'UTC')"
    local = f"(select {hour} as hour, load_mw from {year})"
    return View(
        f"{what} by hour ending, in the first twelve months, MW",
        _lines(f"{local} where month(hour) % 3 = 1", "hour(hour) + 1", "monthname(hour)", load="avg(load_mw)"),
        "select strftime(hour, '%Y-%m') as month, max(load_mw) as peak_mw, arg_max(hour(hour) + 1, load_mw) as "
        "peak_hour_ending, min(load_mw) as lowest_mw, avg(load_mw) / max(load_mw) as load_factor "
        f"from {local} group by 1 order by 1",
    )


def _energy(table: str, sales: str) -> View:
    sums = f"sum({sales}) as {sales}, sum(energy_mwh) as energy_mwh, 1 - sum({sales}) / sum(energy_mwh) as loss_share"
    plot = _lines(f"{{{table}}}", sales=f"sum({sales})", energy="sum(energy_mwh)")
    return View("Calendar-month sales, and energy at the generator, MWh", plot, _by_year(f"{{{table}}}", sums))


_FIT = View(
    "The fitted less the actual, % of actual",
    _lines("{model_fit} where in_sample", by="model", error="100 * avg(fitted / nullif(actual, 0) - 1)"),
    "select model, observations, adjusted_r_squared, mape, holdout_mape, durbin_watson, ljung_box_p_value "
    "from {model_statistics}",
)

VIEWS: dict[str, View] = {
    "input_sales": _sales("input_sales", "sales_mwh", "Sales as read"),
    "daily_weather": View(
        "Mean temperature in each month of the last ten years",
        _lines(
            "(select *, date as month from {daily_weather} qualify date > max(date) over () - interval 10 years)",
            by="station",
            mean="avg(tavg)",
        ),
        "select station, min(date) as first_day, max(date) as last_day, count(*) as days, "
        "count(*) filter (filled_from != '') as days_filled, min(tavg) as coldest, avg(tavg) as mean, "
        "max(tavg) as hottest from {daily_weather} group by 1 order by 1",
    ),
    "normal_weather": View(
        "Normal mean temperature, by day of the year",
        _lines("{normal_weather}", "dayofyear(make_date(2000, month_of_year, day))", "station", mean="avg(tavg)"),
        "select station, month_of_year, avg(tavg) as tavg, sum(hdd) as hdd, sum(cdd) as cdd from {normal_weather} "
        "where (month_of_year, day) != (2, 29) group by all order by all",
    ),
    "billing_degree_days": _degree_days("billing_degree_days"),
    "forecast_degree_days": _degree_days("forecast_degree_days"),
    "gross_sales": _sales("gross_sales", "sales_mwh", "Sales with solar added back and large customers taken out"),
    "driver_forecast": _drivers("driver_forecast"),
    "price_forecast": View("Real price", _lines("{price_forecast}", by=CLASS, price="avg(price)")),
    "sae_history": _indices("sae_history"),
    "sae_indices": _indices("sae_indices"),
    "model_specifications": View(_FIT.title, _FIT.plot, "select * exclude toml from {model_specifications}"),
    "model_coefficients": View(
        _FIT.title, _FIT.plot, "select model, term, coefficient, t_statistic, elasticity from {model_coefficients}"
    ),
    "model_statistics": _FIT,
    "model_design": View(
        _FIT.title,
        _FIT.plot,
        "select model, term, min(value) as least, avg(value) as mean, max(value) as most from {model_design} "
        "group by all order by all",
    ),
    "model_fit": _FIT,
    "normalized_sales": _sales("normalized_sales", "normalized_mwh", "Weather-normalized sales"),
    "class_forecast": _sales("class_forecast", "calendar_mwh", "The class models' sales, before layers"),
    "end_use_sales": View(
        "The largest end uses, MWh a month",
        _lines(
            "{end_use_sales} where end_use in "
            "(select end_use from {end_use_sales} group by 1 order by sum(sales_mwh) desc limit 6)",
            by="end_use",
            sales="sum(sales_mwh)",
        ),
        "select end_use, year(month) as year, sum(sales_mwh) as sales_mwh from {end_use_sales} "
        "where year(month) % 10 = 0 or year(month) = (select max(year(month)) from {end_use_sales}) "
        "group by all order by all",
    ),
    "hourly_model": View(
        "The hourly model's error by hour ending, %", _lines("{hourly_statistics}", "hour_ending", MAPE="avg(mape)")
    ),
    "calendarized_energy": _energy("calendarized_energy", "calendar_mwh"),
    "gross_peak": _peaks("gross_peak", "Monthly peak before layers"),
    "gross_hourly": _hours("gross_hourly", "Average load before layers"),
    "layer_energy": View(
        "Each layer's energy, MWh a month",
        _lines("{layer_energy}", by="layer", energy="sum(energy_mwh)"),
        "pivot (select year(month) as year, * from {layer_energy}) on layer using sum(energy_mwh) "
        "group by year order by 1",
    ),
    "hourly_forecast": _hours("hourly_forecast", "Average net load"),
    "sales_forecast": _sales("sales_forecast", "calendar_mwh", "Net sales"),
    "energy_forecast": _energy("energy_forecast", "sales_mwh"),
    "net_peak": _peaks("net_peak", "Monthly net peak"),
    "peak_forecast": View(
        "Monthly net peak, MW",
        _lines("{peak_forecast}", **{"normal weather": "max(peak_mw)", "1 in 10": "max(peak_1_in_10_mw)"}),
        _peaks("peak_forecast", "").table,
    ),
    "seasonal_peaks": View(
        "Seasonal peak, 1 in 2, MW",
        _lines("{seasonal_peaks}", "year", "season", peak="max(peak_1_in_2_mw)"),
        "select season, year, peak_mw, peak_1_in_2_mw, peak_1_in_10_mw from {seasonal_peaks} order by year, season",
    ),
    "normalized_peaks": View(
        "Seasonal peaks as metered and in normal weather, MW",
        _lines("{normalized_peaks}", "year", "season", actual="max(actual_mw)", normalized="max(normalized_mw)"),
        "from {normalized_peaks} order by year desc, season",
    ),
    "peak_by_class": View(
        "Each class at the system's peak, MW", _lines("{peak_by_class}", by=CLASS, peak="sum(peak_mw)")
    ),
    "yearly_forecast": View(
        "Net sales and energy, MWh a year",
        _lines("{yearly_forecast} where months = 12", "year", sales="sum(sales_mwh)", energy="sum(energy_mwh)"),
        "from {yearly_forecast}",
    ),
    "forecast_review": View(table="from {forecast_review} order by passed"),
}
