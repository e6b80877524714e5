"""Column generation after Jaumard and Wang: one master, an FSN pricer and two colouring pricers.

`paper.run` is the published algorithm. `guided.run` starts the same master from the search's plans.
"""
