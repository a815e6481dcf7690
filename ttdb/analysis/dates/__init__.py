"""Questions about real dates: who has a room, what is free, and where a closed room's classes go."""
