"""Mean-field annealing."""
