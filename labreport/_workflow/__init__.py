"""A sheet's way from a file to a document: load, evaluate, render."""
