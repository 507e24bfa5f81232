"""The metrics of days: on held-out monitors, on a known truth, in Europe, and their speed."""
