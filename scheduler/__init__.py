"""Time: the plan of a test, due times, and the jobs that watch them. Internal to ovenroom."""

__all__: list[str] = []
