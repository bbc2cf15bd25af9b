"""Step 6: the result in the buyer's names, with its money, its words and its stored form."""
