"""Compares two builds of Tenon on the same code."""
