"""The page on which basics get an order quantity and a reorder point."""
