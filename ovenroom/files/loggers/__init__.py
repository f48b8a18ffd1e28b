"""Reads a logger's file as a stream, so that its size does not matter.

Whatever a file says that bears on the meaning of its numbers is used or asked about.
`log_file.LogFile` runs these steps, and `chambers.imports` stores what it gives.

1. `rows` opens the file, and tries each delimiter or sheet until one shows readings.
2. `tables` finds the `layout`: where the readings begin, and their time columns. `titles` finds
   the header, and `preamble` reads the lines above it. `numeric_times` knows rarer tables.
3. `timing` settles the start, the zone with `stated_zones`, and the dates with `date_order`.
4. `series` decides which columns hold temperatures, for which chamber and in which unit. It asks
   `column_units`, and `columns`, `sensor_columns` and `flags` what the others hold.
5. `timed_rows` gives each row its time, through `stamp_cells` and then `stamps` or `elapsed`.
   `stacks` tells its sensor. `remarks` and `footnotes` judge the rows that are no readings.
6. `series_reader` chooses the row's unit, and `temperatures` reads each temperature or fault.

The spellings are in `stamp_forms`, `calendar_words`, `zones`, `zone_hints`, `units` and `words`.
Steps 5 and 6 run millions of times; `python -m benchmarks.importing` measures them.
"""
