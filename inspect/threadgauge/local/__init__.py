"""This computer: its settings, its files and its clock."""
