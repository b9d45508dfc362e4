"""The manual as a site that works offline. `python -m tools.site` builds it into _build/site."""
