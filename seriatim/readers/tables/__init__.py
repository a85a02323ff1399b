"""Sheets to a problem document.

`layout` finds the tables on each sheet, `gathering` and `across` sort their cells by asset into a `draft`, `assets` and
`assembly` make the document of it, and `tracing` leads a fault in that document back to its cell.
"""
