"""The screens, a door: they parse text into typed values, call a room below and show the result."""
