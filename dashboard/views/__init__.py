"""The parts of the page. Each takes a State, draws it and keeps itself up to date."""
