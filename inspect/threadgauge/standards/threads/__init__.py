"""The thread families of bolts and nuts, one a file."""
