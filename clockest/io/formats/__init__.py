"""One reader to a format."""
