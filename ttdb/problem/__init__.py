"""What a term's data means: events, domains, constraints, demand and the template's matches."""
