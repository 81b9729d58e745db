"""What writes to the log: judging and committing a part, opening and closing a lot, importing and recalling."""
