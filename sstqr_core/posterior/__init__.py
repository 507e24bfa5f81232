"""Private. Questions put to a fitted model, and the file that holds it."""
