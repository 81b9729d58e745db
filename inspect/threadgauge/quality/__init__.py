"""Acceptance sampling and statistics. Pure: no port, no log. Only the statistics load numpy and scipy."""
