"""Messages to staff: stored first, then sent to each channel until it has taken them."""
