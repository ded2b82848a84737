"""Modules for `imports.py`."""
