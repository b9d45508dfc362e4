"""The filter, likelihood and time scale of clocks that are read only against each other (Tryon and Jones)."""
