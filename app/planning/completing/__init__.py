"""Step 2: check the terms against each other, and fill in those that the buyer left out."""
