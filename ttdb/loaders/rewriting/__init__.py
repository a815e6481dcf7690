"""Reading in reverse: the text that an export's cells need, to put a meeting at another time or room."""
