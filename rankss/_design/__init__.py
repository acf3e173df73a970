"""From assumptions to a design: each method gives a trial's power, and one solver inverts it."""
