"""Score, fix, adjust: the heuristic in section 5 of Gaul, Kurz and Rambau, "Lotsize optimization
leading to a p-median problem with cardinalities".

Lot-types are ranked by how many branches they fit best, second best and so on (`scores`). Subsets
are tried in the order of their summed ranks (`subsets`). In each, every branch takes what fits it
best, and multiples are then moved one at a time, cheapest first, until the total is met; a subset
that cannot get there, or jumps past it, is discarded (`adjust`).

Where the paper leaves a choice:

- A score vector has five slots. Ties go to the lot-type, or the branch, that comes first.
- A branch gives no score to a lot-type of which it would rather have nothing.
- Required lot-types are in every subset, and the others fill the slots left.
- The lowest ranks are cut off, as the paper allows, where memory asks for it: lot-types without a
  score in a family too large to list, and those whose costs no longer fit the table.
- The paper stops "after a adequate time period". Here the run also ends once a fixed amount of
  work, about a second, has brought no better plan, so that it gives the same plan every time.

Weights and a cost per lot change only the deviations. The heuristic has no place for loose pieces,
a cost per lot-type, quotas of lots or an ordered objective.

The only bound is what the scores give away: every branch on its own best lot-type.
"""

from .heuristic import compile_kernels, solve

__all__ = ["compile_kernels", "solve"]
