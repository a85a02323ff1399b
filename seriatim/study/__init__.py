"""The computational study of Brown (1992, section 4), with proved optima beside his methods.

`generate_problems` is the interface; `seriatim study` runs the rest.
"""

from seriatim.study.generator import generate_problems

__all__ = ["generate_problems"]
