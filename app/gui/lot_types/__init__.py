"""The Lot-types tab: rules or a list for this draft, and the sets that planners keep."""
