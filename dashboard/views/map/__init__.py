"""The map, its legend and its options."""
