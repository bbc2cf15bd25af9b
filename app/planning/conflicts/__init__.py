"""Why terms leave no plan or an unlikely one, and what would help."""
