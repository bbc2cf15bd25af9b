"""Terms that tie branches together beyond the total: quotas of lots, and ordered objectives.

On given lot-types every option of every branch is listed (`options`). Multipliers per piece and per
lot give a bound and a plan (`balancing`), and HiGHS closes what little is left (`assigning`,
`programs`).
"""
