"""The Tables tab: regions, monitors and areas, to sort and to download."""
