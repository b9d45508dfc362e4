"""The loop that locks an oscillator to a reference."""
