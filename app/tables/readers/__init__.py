"""The readers that turn a sheet and its layout into demand, sales, lot-types or a season."""
