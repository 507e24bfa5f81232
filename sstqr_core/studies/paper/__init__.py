"""The analyses of sections 5 and 6 of Das & Ghosal, on whatever data are at hand."""
