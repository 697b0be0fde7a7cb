"""What the readers of DXF and STEP share: from loose curves to a part, and what they tell of it."""
