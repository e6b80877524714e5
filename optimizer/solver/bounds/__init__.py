"""Lower bounds on W. `docs/bounds.md` gives each proof."""
