"""Everything behind `optimizer.solve.solve`. It is all private, and may change in any release."""
