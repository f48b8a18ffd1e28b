"""The application. Scripts use it through the `ovenroom` command."""

__all__: list[str] = []
