"""Looking after the record: summaries, seals, verification, backups and salvage."""
