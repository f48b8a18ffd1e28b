"""The real service, with a fast clock, simulated ovens and a simulated material."""
