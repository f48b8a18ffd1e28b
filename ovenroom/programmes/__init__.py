"""A test programme, from its plan to its result.

1. `planning` lays out the groups and reserves their chambers, as far as `occupancy` allows.
   `loadings` says when a later set goes in, and `turns` lets it have an earlier set's chamber.
2. `visits` records loadings, moves and withdrawals as `stays`. `life_cycle` says which of these a
   group may undergo, and works out its state afterwards.
3. `exposures` joins the stays to the oven log. That gives each group's ledger and due time.
4. `placing` finds the group and property of each row of a file, and `results` stores it. `values`
   says which values count, given the `mishaps` of single specimens.
5. `estimates` turns values and ledgers into `rows` for `methods`, which chooses the calculation.
   `calculation` does the same for a file, with no room. `advice` says which groups to add.
6. `spares`, `amendments`, `corrections` and `selections` change a running programme, on record.

Each action is one function, which the commands and the page both call. `groups` finds things.
"""
