"""Cells to labelled values."""
