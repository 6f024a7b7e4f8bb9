"""The instructor's own labs on the desk: `saved` keeps them, `beginnings` starts one, and `trial` tries one out."""
