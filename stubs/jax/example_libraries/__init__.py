"""The small libraries that come with JAX."""
