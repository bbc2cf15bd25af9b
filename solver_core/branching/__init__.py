"""Branch and bound over which lot-types are used."""
