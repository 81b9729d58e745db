"""Capability, control charts, wear and gauge studies, on the log or on a table."""
