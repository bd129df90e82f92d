"""The forms. Each is a function from a `Subject` to a PDF, and prints blank from a blank one."""
