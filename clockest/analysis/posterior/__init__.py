"""What is known of a clock at every time: before, between and after its readings."""
