"""The phrases of each part of a trial."""
