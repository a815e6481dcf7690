"""The ways in which people write a value. Each parser gives the value, or a ValueError that says how to write it."""
