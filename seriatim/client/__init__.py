"""The library's `solve`, done by a running service."""
