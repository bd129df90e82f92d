"""The board: what is true now, as tables of rows computed from the log."""
