"""Results in words, tables and graphs. Content is built once, as blocks, for every format."""
