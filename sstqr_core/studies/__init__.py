"""Private. Experiments that measure the models."""
