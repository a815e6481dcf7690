"""Departments' proposals, from the asking until the source shows them."""
