"""One live sitting: the station that reads instruments, and the state machine that guides the inspector."""
