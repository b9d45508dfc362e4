"""One module to a command. Each defines a function of its own name."""
