"""`python -m service` is the `seriatim` command; `serve` starts its parts this way, whatever is on the PATH."""

from service.cli import main

main(prog_name="seriatim")
