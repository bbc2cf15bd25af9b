"""What one cell spells: a number, a date, a size or a known word."""
