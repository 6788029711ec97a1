"""The territory's days off."""

from loadplan_schemas.columns import column, number, table, text

LOCAL_CALENDAR = table(
    "local_calendar",
    "The days off that the hourly model and the typical year allow for.",
    {
        "kind": text("What the row lists.", choices=["holidays", "weekend", "closure", "low_day"]),
        "days": text("A region, a day of the week (the main day of rest last), or month and day."),
        "source": text("Where it comes from.", choices=["study.toml", "time zone", "hourly_load"]),
        "drop": number("The share by which hourly_load is below a working day's, weather allowed for.", nullable=True),
        "closed": column("flag", "Whether it is a day off, and not only a quiet working day."),
    },
    key=["kind", "days"],
)
