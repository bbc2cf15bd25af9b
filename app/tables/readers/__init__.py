"""From a sheet and its layout to demand, sales, lot-types, weights or a season."""
