"""Holds the built-in types and the stubbed standard library to CPython."""
