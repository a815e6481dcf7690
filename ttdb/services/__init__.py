"""What a user does, one module each. The command line and the Python API only call these."""

from ttdb.resources import release_number as release_number
