"""The fit to all the data: a second estimate of TI, which is not the standard's.

1. `means` turns specimens into group means, and refuses data that can support no estimate.
2. `curves` is the model: how probable the means are, given six parameters.
3. `sampling` finds which parameters the means allow.
4. `estimate` turns those into TI, its limits and the curves to draw.
5. `notes` says in words what a reader should know before trusting them.
"""
