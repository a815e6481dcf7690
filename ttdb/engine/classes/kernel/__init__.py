"""The inner loops of the search, compiled by numba. `entries` is the only way in."""
