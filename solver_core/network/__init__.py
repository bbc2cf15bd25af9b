"""Which warehouses to run, and which of them serves each branch."""
