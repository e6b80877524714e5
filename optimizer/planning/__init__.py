"""The questions that follow a wavelength count: built trees, budget, equipment and trade-offs."""
