"""Split numbers into disjoint groups, exactly."""
