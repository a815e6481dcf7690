"""Which table a sheet is, and what each of its columns holds."""
