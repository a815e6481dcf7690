"""Named drafts of a schedule, which several people may edit at once."""
