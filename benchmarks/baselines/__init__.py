"""Servers to compare ours with. Each runs in a process of its own."""
