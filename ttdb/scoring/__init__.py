"""The cost function in plain Python, for a whole schedule and for a change. It is the specification."""
