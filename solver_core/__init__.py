"""The search behind Lotsmith: arrays in, plans out. It has no public names; use `lotsmith`."""
