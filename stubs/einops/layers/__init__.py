"""Layers for the frameworks."""
