"""Plan fashion orders in lots."""
