"""One visitor's choices, as values with no widgets and no words: the state, links and tours."""
