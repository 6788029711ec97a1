"""The forms of hourly model, run in any weather and calibrated to energy and peak."""
