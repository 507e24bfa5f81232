"""The words: where values become titles and sentences, for the views and the exports alike."""
