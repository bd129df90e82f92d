"""Who the patients are: behind its own permission, logged on every read, and purged in time."""
