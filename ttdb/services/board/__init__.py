"""What the board shows: weeks and days, how good each place is for a class, and what a move would do."""
