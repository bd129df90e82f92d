"""Files in: rosters, censuses, user lists and directory updates, as CSV or XLSX."""
