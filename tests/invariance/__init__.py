"""Verdicts depend on what a program does, and not on how it is written down."""
