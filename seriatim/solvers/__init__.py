"""The methods that choose a plan. They see arrays of options and a utility, never a document."""
