"""After-Action Reports: the log gives the facts, and people add their judgment."""
