"""A version as static pages and calendars."""
