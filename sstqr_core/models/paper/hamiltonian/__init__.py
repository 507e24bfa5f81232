"""A second, exact sampler of the paper's posterior: Hamiltonian Monte Carlo that bounces.

Curves are linear in the spacings and their prior is flat, so the posterior's long ridges are
straight as long as the spacings are not transformed. Trajectories therefore move in the spacings
themselves, under a dense metric, and reflect wherever one reaches zero.
"""
