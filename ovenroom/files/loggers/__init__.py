"""Reads a logger's file as a stream, so that its size does not matter.

Whatever a file says that bears on the meaning of its numbers is used or asked about.
`log_file.LogFile` runs these steps, and `chambers.imports` stores what it gives.

1. `rows` opens the file, and tries each delimiter or sheet until one shows readings.
2. `tables` finds the `layout`: where the readings begin, and their time columns. `titles` finds
   the header, and `preamble` reads the lines above it.
3. `timing` settles the zone, the start and, with `date_order`, the order of day and month.
4. `series` decides which columns hold temperatures, for which chamber and in which unit. It asks
   `columns` what the others hold.
5. `timed_rows` gives each row its time, through `stamps` or `elapsed`. `stacks` tells its sensor,
   and `remarks` judges the rows that are no readings.
6. `series_reader` chooses the row's unit, and `temperatures` reads each temperature or fault.

The spellings are in `stamp_forms`, `calendar_words`, `zones`, `units` and `words`.
Steps 5 and 6 run millions of times; `python -m benchmarks.importing` measures them.
"""
