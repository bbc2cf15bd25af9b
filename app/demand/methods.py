"""The ways to estimate demand, by their flag's value and in the buyer's words."""

METHOD_NAMES = {
    "pooled": "All sales, evened out",
    "paper": "Early sales, size by size",
    "separable": "Early sales, branch by branch",
}
