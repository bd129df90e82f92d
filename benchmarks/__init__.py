"""Measurements. Times are compared only within one run."""
