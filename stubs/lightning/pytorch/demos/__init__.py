"""What the library's examples share."""
