"""The rows, sentences and JSON that commands, screens and reports share."""
