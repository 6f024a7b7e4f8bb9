"""Bytes to cells, with a module for each file format."""
