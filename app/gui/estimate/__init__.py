"""Estimating demand from past sales, in the window."""
