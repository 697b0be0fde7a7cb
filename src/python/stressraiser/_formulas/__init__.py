"""Kt by formula: shipped tables, published formulas and fits on demand, and what follows from Kt."""
