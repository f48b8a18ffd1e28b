"""What all tables have in common, whether they hold results or a logger's readings.

From a file to cells:

- `splitter` splits lines of text: delimiters, quotation marks, aligned columns and `sep=`.
  It offers several ways, and a reader takes the first that gives the table it is looking for.
- `workbook` gives the cells of each sheet of a spreadsheet. `formatted_cells` finds those whose
  number format shows a unit, and `formats` writes it behind the number.
- `grid` holds a small file of either kind in memory, as numbered rows.

From cells to meaning: `headers` says what a title names and in which unit, and `numbers` reads a
number as it was typed, and says whether its decimal mark is in doubt.
"""
