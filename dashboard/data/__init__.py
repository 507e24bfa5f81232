"""The posteriors on offer, and all that is derived from them. Every visitor shares these."""
