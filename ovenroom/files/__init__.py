"""Files as people save them, and files written whole or not at all."""
