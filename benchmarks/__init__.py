"""Every measured comparison. `make bench DATA=folder` runs them and rewrites docs/figures.md."""
