"""Plotting that would clutter a notebook: one module for each notebook."""
