"""The benchmark that `./x bench` runs."""
