"""The families of taps, one a file."""
