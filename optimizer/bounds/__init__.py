"""Lower bounds on W. `docs/bounds.md` gives each proof."""

PROOFS = {
    "cut": "The requests that start or end at one node must share its fibres.",
    "flow": "Even with filters and free routing, some fibre carries this many requests.",
    "transit": (
        "A node passes on few lightpaths of one wavelength in each tree, "
        "and too many requests must cross some node."
    ),
    "clique": "Whatever the trees, this many requests all clash with one another.",
    "one tree": "Any single tree, whatever its shape, makes this many requests clash.",
    "tree capacity": "With fewer, no tree of any shape could carry its share of the requests.",
    "fixed-tree LP": "On the built trees, not even fractions of wavelengths do with fewer.",
    "kept wavelengths": "The lightpaths that are kept use this many wavelengths already.",
    "branch and bound": "An exact search has ruled out every design with fewer wavelengths.",
    "master LP": "The paper's master LP has converged, with both exact pricers.",
}
"""One sentence for each name that `lower_bound.method` can have."""
