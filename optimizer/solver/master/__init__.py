"""The default method's master: the LP over wavelength configurations, and colourings from it."""
