"""Incidents: commands come in by one door, join a log, and are folded into the board."""
