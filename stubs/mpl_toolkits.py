"""Matplotlib's toolkits. Every name is unknown, and costs no steps."""
