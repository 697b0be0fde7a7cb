"""Outlines: lines and arcs, and the part that they enclose."""
