"""Questions about a finished design: its light, equipment, budget, frequencies and studies."""
