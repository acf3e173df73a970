"""Draw trials from a design, and hand them to the analysis."""
