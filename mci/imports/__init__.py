"""Lists in: rosters, censuses, user lists and directory updates, from a file or pasted text."""
