"""Capability, charts, wear and gauge studies, from the log, a table or a guided run."""
