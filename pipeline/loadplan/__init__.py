"""Long-term sales, peak and hourly load forecasts for utilities."""
