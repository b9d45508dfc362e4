"""Reading and writing files. This layer imports only `base`."""
