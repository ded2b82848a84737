"""Holds the evaluator to CPython, on generated programs."""
