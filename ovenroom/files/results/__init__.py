"""Reads specimens' results. `table.read_table` runs steps 1 to 6.

1. `sheets.grid` gives each way to see the file: a sheet, or the text split at one delimiter.
2. `search` looks in each for the table that the command wants. `titles` reads its header, or
   `spread` does where the titles are times, temperatures or groups. `layout` runs the next two.
   `across` gives usual titles to a table whose properties go down.
3. `body` ends the table, and takes out remarks, labelled statistics and invalid specimens.
   `commas` mends numbers that a decimal comma has split.
4. `columns` and `value_columns` give each column its role, and `preamble` the units that stand
   above the header. `unfinished` reads the marks of specimens that had not failed.
5. `unlabelled` takes out the statistics that `arithmetic` recognises, and the rows that `names`
   finds to be no specimens.
6. `records` makes records of the rows, with the numbers that `cell_numbers` reads. `conversion`
   holds them against the wanted property (`quantities`), its unit (`measures`) and its test
   (`methods`).
7. `specimens` turns the records into the rows that `analysis` takes, for each kind of test.

A step that meets an ambiguity raises `options.Doubt`, with the options that might settle it.
`table` reads the file again with each, and suggests only those that get it in.

`annex_g` stands apart: it reads and writes the files of the standard's own programs.
"""
