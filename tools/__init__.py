"""Tools for working on clockest. They are not installed with the package."""
