"""Forms for the tables that an office keeps by hand."""
