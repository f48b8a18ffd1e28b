"""Ovens: buses, protocols, profiles, polling and excursions. Internal to ovenroom."""

__all__: list[str] = []
