"""The terms: how each is declared, read and written."""
