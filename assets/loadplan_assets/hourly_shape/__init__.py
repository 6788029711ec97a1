"""The hourly model, and its hours calibrated to energy and peak, before layers."""
