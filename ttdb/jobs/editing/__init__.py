"""Understanding and changing a schedule by hand: `explain`, `suggest`, `move` and `pin`, a module each."""
