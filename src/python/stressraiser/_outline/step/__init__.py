"""Reading STEP models."""
