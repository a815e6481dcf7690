"""The inner loops of the examinations' search, compiled by numba. `entries` is the only way in."""
