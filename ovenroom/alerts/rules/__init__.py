"""One file for each subject of an alert: when it applies, and what it says."""
