"""Features from text."""
