"""Reads specimens' results. `table.read_table` runs steps 1 to 4.

1. `sheets.grid` gives each way to see the file: a sheet, or the text split at one delimiter.
2. `layout` looks in each for a header that names what the command wants.
3. `columns` gives each column its role, and refuses to choose between two.
4. `records` makes a record of each row, with the numbers that `cell_numbers` reads. It fills in
   cells that were written once for a block, and notes every row that it passes over.
5. `specimens` turns the records into the rows that `analysis` takes, for each kind of test.

`annex_g` stands apart: it reads and writes the files of the standard's own programs.
"""
