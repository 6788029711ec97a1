"""The templates that `loadplan init` offers."""

from loadplan_schemas.findings import refusal

DEFAULT_TEMPLATE = "basic"
TEMPLATES = {
    "basic": "Monthly sales and daily weather; the models are chosen for you",
    "sae": "End-use (SAE) models and an end-use peak, in Celsius",
    "companies": "Peaks by company, class load shapes and programmes",
    "fourier": "Fourier regressions, direct system energy and 1-in-N peaks",
    "distributed_lags": "Lags on price, design temperatures and an hourly regression",
    "grid": "Hourly load with no sales, humidity and a queue of data centres",
    "gas": "Gas sales, sendout, wind, the peak day and a design day",
}


def listing() -> str:
    width = max(map(len, TEMPLATES))
    return "\n".join(f"  {name:<{width}}  {summary}" for name, summary in TEMPLATES.items())


def template_named(name: str) -> str:
    template = name.strip().lower().replace("-", "_")
    if template not in TEMPLATES:
        raise refusal("unknown_template", f'There is no template "{name}". Choose one of these:\n{listing()}\n')
    return template
