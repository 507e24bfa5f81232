"""Slides, decks and briefings: the page's words beside the library's maps, drawn by Matplotlib."""
