"""From a validated document to what the solvers see: arrays of options, and a utility."""
