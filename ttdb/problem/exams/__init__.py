"""What a term's examinations mean as a problem to solve."""
