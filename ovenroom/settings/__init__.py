"""The room file and the programme file."""
