"""An article's colours among the terms: naming them, and choosing how they are packed."""
