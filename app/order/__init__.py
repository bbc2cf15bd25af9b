"""Writing the order, and the other workbooks in its look."""
