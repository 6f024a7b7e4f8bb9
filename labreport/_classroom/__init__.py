"""A class's run: its files, flags, tables of grades and gradebooks."""
