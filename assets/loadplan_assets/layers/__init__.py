"""Solar, vehicles, heat pumps, projects and programmes, laid hour by hour on the forecast."""
