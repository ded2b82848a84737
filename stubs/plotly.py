"""Plotly. Every name is unknown, and costs no steps."""
