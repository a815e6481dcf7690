"""What any search shares: compilation, random numbers, budgets, cooling, replicas and workers."""
