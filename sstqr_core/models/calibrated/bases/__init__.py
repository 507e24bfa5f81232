"""What the fields of equation (1) are sums of: splines and covariates in space, bends in time."""
