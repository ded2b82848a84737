"""Shape rules that the array libraries share."""
