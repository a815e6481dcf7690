"""Files to model values: term folders, registrars' exports and ITC 2019."""
