"""The answers to a budget meeting's questions about the chosen plan."""
