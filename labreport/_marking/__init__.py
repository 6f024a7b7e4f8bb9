"""One sheet's verdicts and points, and the rubric."""
