"""Files of any usual kind as sheets of text."""
