"""Reads specimens' results. `table.read_table` runs steps 1 to 6.

1. `sheets.grid` gives each way to see the file: a sheet, or the text split at one delimiter.
2. `search` looks in each for the table that the command wants. `titles` reads its header, or
   `spread` does where the titles are times, temperatures or groups. `layout` runs the next two.
   `across` gives usual titles to a table whose properties go down, `blocks` joins blocks that
   stand under headings, and `durations` turns 552:00:00 into hours.
3. `body` ends the table, and takes out remarks, labelled statistics and invalid specimens.
   `commas` mends numbers that a decimal comma has split.
4. `columns` and `value_columns` give each column its role, and `preamble` the units that stand
   around the table. `unfinished` reads the marks of specimens that had not failed. `topics` says
   what the other columns are about: `row_subjects` reads those that name a property or a test,
   `remarks` the remarks, and `conditions` any words on the ageing.
5. `unlabelled` takes out the statistics that `arithmetic` recognises, and the rows that `names`
   finds to be no specimens.
6. `records` makes records of the rows, with the numbers that `cell_numbers` reads. `conversion`
   holds them against the wanted property (`quantities`, `qualifiers`, `property_rows`), its unit
   (`measures`, `title_units`) and its test (`methods`).
7. `materials` takes the rows of one material. `mixtures` finds an unused column that divides the
   specimens, by its title or by the `separation` of their values.
8. `specimens` turns the records into the rows that `analysis` takes, for each kind of test.

A step that meets an ambiguity raises `options.Doubt`, with the options that might settle it.
`table` reads the file again with each, and suggests only those that get it in.
`guesses` gives the options for a table whose titles are not understood.

`annex_g` stands apart: it reads and writes the files of the standard's own programs.
"""
