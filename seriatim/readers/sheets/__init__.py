"""Each file format to the same sparse grid of values. Nothing here knows what a table means."""
