"""Files as people save them, and files written whole or not at all.

Reading starts in `disk`, which bounds a file's size and finds its encoding. From there:

- `toml_file` checks settings against a model, and words the errors in the user's terms;
- `sheets` makes rows of cells from a text table or a workbook, and reads titles and numbers;
- `results` builds on it to read specimens' results, and `loggers` to read temperature logs.

A doubt is never settled by a guess: it raises InputError, which names the place and the option.
Writing goes through `disk.write_whole`; `csv_out` makes CSV that a spreadsheet will not run.
Nothing here knows the room or the database.
"""
