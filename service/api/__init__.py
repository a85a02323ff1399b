"""The HTTP API. It validates, stores and reports; it never solves."""
