"""Formulas for any costly function of a few sizes: adaptive fits that check themselves. It knows no mechanics."""
