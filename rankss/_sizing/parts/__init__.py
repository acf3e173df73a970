"""The parts of a trial. Each has its own keywords, mathematics and R, and knows no other part."""
