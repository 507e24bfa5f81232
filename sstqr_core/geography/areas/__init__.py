"""Areas where people live: those of the US or of a GeoJSON file, and points that stand for them."""
