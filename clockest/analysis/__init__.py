"""The choices made for the user: which noise, which drift, which forecast."""
