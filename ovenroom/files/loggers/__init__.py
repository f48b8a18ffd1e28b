"""Reads a logger's file as a stream, so that its size does not matter.

`log_file.LogFile` runs these steps, and `chambers.imports` stores what it gives.

1. `rows` opens the file, and tries each delimiter or sheet until one shows readings.
2. `layout` finds in the first rows where the readings begin, their time columns and the titles.
3. `series` decides which columns hold temperatures, for which chamber and in which unit.
4. For each row, `stamps` reads the time and `temperatures` each temperature or fault.

Step 4 runs millions of times; `python -m benchmarks.importing` measures it.
"""
