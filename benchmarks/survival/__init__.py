"""A simulation that grades ways of choosing hospitals by expected survivors."""
