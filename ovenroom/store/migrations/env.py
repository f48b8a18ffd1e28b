"""Alembic's entry point. The store passes in a connection that is already in a transaction."""

from alembic import context

given = context.config.attributes
context.configure(
    connection=given["connection"], version_table_schema=given["schema"], transactional_ddl=True
)
context.run_migrations()
