"""Getting a room to work: checking its settings, probing its ovens, and rehearsing without them."""
