"""Entries that one device made and another delivers. docs/hand-off.md has the whole story.

`signing` proves who made an entry, `withheld` says what may not travel, and `delivering` takes
what a carrier brings through the door.
"""
