"""The board: what is true now, as tables of rows folded from the log."""
