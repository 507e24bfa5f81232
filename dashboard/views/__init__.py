"""The parts of the page. Each takes a `Screen`, reads its state and sends changes to it."""
