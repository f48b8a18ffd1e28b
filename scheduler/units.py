"""Times and durations are in seconds, but for ageing times, which are in hours."""

HOUR, DAY = 3600, 86_400
