"""Where each waiting patient should go, planned for all of them together."""
