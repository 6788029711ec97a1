"""Loads that both history and the layers hold: solar, projects, large customers, heat pumps and losses."""
