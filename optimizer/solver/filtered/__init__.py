"""The same demands on a network of ROADMs, for comparison."""
