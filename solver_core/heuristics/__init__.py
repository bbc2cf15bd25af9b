"""Good plans without a proof, and the keeper of the best plan so far."""
