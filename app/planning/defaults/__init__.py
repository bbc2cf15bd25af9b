"""The terms that the buyer left out, chosen from the data."""
