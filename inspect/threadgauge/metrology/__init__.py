"""From readings to results. Pure: it reads no file, port, clock or log."""
