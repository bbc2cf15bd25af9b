"""The Lot-types tab: rules or a list for this article, and the sets that planners keep."""
