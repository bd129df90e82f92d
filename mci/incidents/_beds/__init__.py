"""A hospital has one emergency department, however many incidents there are.

Nothing here writes to another incident or takes its lock. Each incident keeps its own answers and
its own ledger, and free room is worked out from all of them when it is read.
"""

from mci.incidents._beds.room import Beds, beds_for, beds_on, regions_beds

__all__ = ["Beds", "beds_for", "beds_on", "regions_beds"]
