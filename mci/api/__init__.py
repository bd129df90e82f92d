"""The HTTP API under /api/v1/. Views parse, call the layers below, and answer."""
