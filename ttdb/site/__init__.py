"""A version as pages, calendars and export files."""
