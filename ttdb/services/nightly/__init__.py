"""The unattended job that keeps each term current."""
