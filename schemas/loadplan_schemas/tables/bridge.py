"""The bridge of growth."""

from loadplan_schemas.columns import CLASS, column, number, table, text

CAUSES = {
    "customers": (
        "Customers",
        "The count of customers, whatever drives it; in a model of total sales, people or households.",
    ),
    "economy": ("Economy", "Income, output, jobs and any other driver."),
    "price": ("Price", "The real price, and that of another fuel."),
    "efficiency": ("Efficiency and equipment", "The SAE indices: efficiency, saturation and buildings."),
    "drift": ("Unexplained drift", "Trends in the model, and the change in its residual."),
    "events": ("Steps and events", "Dated binaries, such as a reclassification or the pandemic."),
    "weather": ("Weather", "The actual weather of history, and its return to normal."),
    "weather_trend": ("Weather trend", "Changes in the weather that the forecast assumes."),
    "days": ("Days billed", "Leap days, and the length of billing months."),
    "layers": ("Layers", "Solar, large customers, projects and every other layer."),
    "other": ("Other", "A supplied or tied forecast, a new class, shares of a group, and alignment to system energy."),
}
"""Each cause's heading and meaning. Its column is `CAUSE_mwh`."""

GROWTH_BRIDGE = table(
    "growth_bridge",
    "Why each class's yearly billed sales change, over ten years of history and each decade ahead. The start and the "
    "causes sum to the end.",
    {
        **CLASS,
        "period": text("Whether both years are in history.", choices=["history", "forecast"]),
        "from_year": column("integer", "The year that the period starts from."),
        "to_year": column("integer", "Its last year."),
        "start_mwh": number("Net billed sales in the first year. A month that history lacks is the model's."),
        **{f"{cause}_mwh": number(meaning) for cause, (_, meaning) in CAUSES.items()},
        "end_mwh": number("Net billed sales in the last year."),
    },
    key=["company", "class", "from_year"],
)
