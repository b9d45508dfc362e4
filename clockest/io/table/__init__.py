"""Tables as people save them: their cells, dates, headers and rows."""
