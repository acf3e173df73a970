"""Evidence about rankss: the checks against R, the benchmark and the accuracy study."""
