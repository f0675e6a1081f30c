"""Many games, or the cases of one, on processes of our own or on any executor."""
