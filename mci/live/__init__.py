"""Live updates. Each process follows the database, and the channel layer only wakes it early."""
