"""From a file of stock, which may hold many articles and counts, to the stock of one article."""
