"""Pricing: finding the lot-types that the bound asks for, in a family too large to list."""
