"""Private. Each model turns observations into draws, and says how to evaluate them."""
