"""Whole standard parts: what a product standard asks of a bolt, nut or tap besides its thread."""
