"""Lower bounds, by Lagrangian relaxation on a table of costs."""
