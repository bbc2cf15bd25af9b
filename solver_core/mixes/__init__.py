"""The search where a branch may get several lot-types.

Plans come from exchanges (`exchanges`). With two lot-types a branch, the bound gives savings to
lot-types and to pairs of them (`pairs`), and `subsets` finds the choices that save enough. Those
few are costed in full (`supplies`). Where no proof is in reach, `refitting` goes on to better
plans: it shakes `drafts` (`shaking`) and anneals them (`annealing`).
"""
