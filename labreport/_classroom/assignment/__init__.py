"""An assignment: a sheet for each student, and marks against what was issued.

`issuing` begins a run. It reads a `model`, whose cells may hold `ranges`, and a `roster`; `drawing` settles each
student's values, and `handouts` and `key` write the files. All that grading needs is in the `record`. There `owners`
finds whose sheet a file is, `givens` puts the issued data back into its readings, and `class_flags` tells whose draw
it fits instead.
"""
