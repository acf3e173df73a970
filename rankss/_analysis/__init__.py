"""Data in, estimates out. The same kernels serve one data set and a batch of simulated ones."""
