"""The clinical rules, as pure functions over definitions that can also be served as data."""
