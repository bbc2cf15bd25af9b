"""Families too large to list: lot-types are generated as the bound asks for them."""
