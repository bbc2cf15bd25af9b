"""The terms: how each is declared, read, written and kept meaningful."""
