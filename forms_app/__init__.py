"""Printed forms and records. This package reads incidents and never changes one."""
