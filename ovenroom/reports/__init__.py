"""All that is printed, drawn or exported. Only `approval` changes the database.

1. A builder turns rows or results into `blocks`: headings, text, tables and figures, in plain text.
   `summaries` and `outcome` tell of TI and RTE, `plans` of a plan, `group_tables` and `oven_tables`
   of the room. `graphs` and `oven_graphs` draw SVG, and are slow to import.
2. Whole documents are made of those blocks: `programme` (the report, with `history` and
   `evidence`), `labels` (the loading sheet) and `standalone` (what `ti` and `rte` write).
3. `terminal` prints blocks, and `formats` makes HTML (page.html) or PDF (page.typ) of a document.
   The page shows them through blocks.html. Each escapes the text in its own way.

JSON comes from the functions named `*_json`, which the commands and the feeds share. `export`,
`readings` and `calendar` write files for other programs. The service runs `child` to write a
draft. `approval` issues a report, and `issued` keeps it.
"""
