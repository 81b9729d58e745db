"""The command line, a door: it parses text into typed values, calls a room below and prints the result."""
