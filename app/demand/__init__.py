"""Demand: the branch by size table that every plan starts from."""
