"""How the chambers and the groups stand, worked out from the database. It writes nothing."""
