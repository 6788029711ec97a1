"""The parts of a made-up utility. None uses the forecasting code, so a fit to them is an independent test."""
