"""SciPy. Where an input has an unusual rank or an option is rare, the result is unknown."""
