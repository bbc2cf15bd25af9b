"""The best plan on given lot-types."""
