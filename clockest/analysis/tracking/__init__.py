"""The parts of the live tracker: its filters, its memory, what it learns, and its saved state."""
