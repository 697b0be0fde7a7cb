"""Drawings in and out, with ezdxf."""
