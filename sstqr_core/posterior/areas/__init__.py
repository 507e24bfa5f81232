"""Figures for areas where people live: sums over points, draw by draw, as tables and maps."""
