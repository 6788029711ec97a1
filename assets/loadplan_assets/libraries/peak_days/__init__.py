"""The weather of peak days, and the variables of a peak regression."""
