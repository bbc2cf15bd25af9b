"""Step 5: if the terms leave no plan, say why, and find the nearest terms that do."""
