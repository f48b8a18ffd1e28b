"""Simulated ovens that speak the real protocols, on loopback or a pseudo-terminal."""
