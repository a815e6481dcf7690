"""How people write values. Each parser gives the value, or a ValueError that says how to write it."""
