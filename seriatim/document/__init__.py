"""The problem document: its shape, and every check that needs no solving."""
