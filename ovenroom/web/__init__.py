"""The oven-room page, its feeds, and who may use them."""
