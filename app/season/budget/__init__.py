"""The orders that earn most within a budget. `sharing.within_budget` is the one entry."""
