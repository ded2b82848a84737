"""The compiled operators that other libraries register."""
