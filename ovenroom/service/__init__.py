"""The long-running service behind `ovenroom run` and the demo."""
