"""When and how much to reorder of articles that are never to be out of stock."""
