"""The thesis's worked example of a reorder policy, by the names of the window's fields."""

THESIS_FIGURES = {
    "Days to deliver": 25,
    "Cost of an order": 30,
    "Cost of a piece a year": 60,
    "Pieces sold a year": 500,
    "Daily swing in pieces": 2,
    "Service in %": 97,
}
