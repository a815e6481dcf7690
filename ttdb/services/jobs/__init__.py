"""Long work that the application runs in a process of its own. `kinds.py` lists the kinds."""
