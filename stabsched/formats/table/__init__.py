"""Shops as tables: what a grid of cells means, whether it came from a file or a DataFrame."""
