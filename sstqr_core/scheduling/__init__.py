"""Private. Work in parallel: threads within one fit, and Dask tasks across many."""
