"""Drills: a scenario played through the command door, with simulated crews and hospitals."""
