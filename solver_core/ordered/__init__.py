"""The search under an ordered objective, such as the worst branch or all but the outliers.

Such an objective is no sum over branches, so multipliers give no bound on it. Plans come from
exchanging lot-types (`search`). The proof goes through all sets of lot-types, but for those that
would lose even if every branch had the best of all lot-types still open (`enumeration`). Where that
takes long, some objectives get a bound from plain sums (`by_sums`).
"""
