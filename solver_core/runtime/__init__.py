"""Compiling kernels, and ending a search early."""
