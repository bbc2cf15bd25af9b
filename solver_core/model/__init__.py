"""What the search is given and what it answers: problem, costs, lot-types and plans."""
