"""The directory: organizations and their public lines. It holds no persons."""
