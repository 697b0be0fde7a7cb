"""Formulas for any dear function of a few sizes: adaptive fits that check themselves. It knows no mechanics."""
