"""Column generation after Jaumard and Wang: one master, an FSN pricer and two colouring pricers,
with dives that make their columns fit together. `paper.run` is the entry point."""
