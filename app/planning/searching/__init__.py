"""Step 4: hand a problem to the solver."""
