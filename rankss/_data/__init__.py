"""A trial's data: reading them, what they say as a pilot, and their planned analysis."""
