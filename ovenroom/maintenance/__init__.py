"""Looks after the record, so that it stays quick to read, provable and recoverable.

As readings age, the service runs four steps. An import runs the first two at once.

1. `summaries` stores a summary of each settled hour and day. These only save time.
2. `seals` puts a digest of each finished day's readings, and of each import, in the audit trail.
3. `packing` turns each finished day's readings into blocks, a twentieth of their size.
4. `backups` copies the database, checks the copy, and only then drops the oldest.

`verification` follows the audit trail, and names each record or day that does not fit it.
When the database is lost or damaged, `backups.restore` puts a backup in its place, or `salvage`
builds a new one from what can still be read. Both keep the old content beside it.
`block_repair` mends single blocks.
"""
