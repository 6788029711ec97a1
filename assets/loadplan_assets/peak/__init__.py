"""Peak-day weather, the peak model, and the monthly peak before layers."""
