"""What can be asked of the draws at points and over areas, on plain arrays."""
