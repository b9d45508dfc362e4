"""The parts of `clockest track`: its feed of readings, its lines of output, and running unattended."""
