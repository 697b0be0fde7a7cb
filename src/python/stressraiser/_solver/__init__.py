"""The two-dimensional body force solver: outlines, models and results."""
