"""The `clockest` command, a thin layer over the package."""
