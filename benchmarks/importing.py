"""Importing a logger's file, with its summaries and seal, beside csv and sqlite3 alone."""

import csv
import sqlite3
import tempfile
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.common import timed


def bare(folder):
    began = time.perf_counter()
    with (
        (folder / "log.csv").open() as file,
        closing(sqlite3.connect(folder / "bare.db")) as database,
    ):
        next(rows := csv.reader(file))
        database.execute("CREATE TABLE r (at PRIMARY KEY, celsius) WITHOUT ROWID")
        parsed = ((datetime.fromisoformat(at).timestamp(), float(celsius)) for at, celsius in rows)
        database.executemany("INSERT OR IGNORE INTO r VALUES (?, ?)", parsed)
        database.commit()
    return time.perf_counter() - began


def main():
    print("   rows | rows a second: ovenroom, bare | peak MB")
    for count in (500_000, 2_000_000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "ovenroom.toml").write_text(
                "[site]\ntimezone = 'Asia/Tokyo'\n[[ovens]]\nname = 'a'"
            )
            with (folder / "log.csv").open("w") as file:
                file.write("Time,Temperature (°C)\n")
                for n in range(count):
                    at = datetime.fromtimestamp(1.7e9 + 10 * n, UTC)
                    file.write(f"{at:%Y-%m-%d %H:%M:%S},{180 + n * 7 % 13 / 10}\n")
            runs = []
            for _ in range(3):
                (folder / "ovenroom.db").unlink(missing_ok=True)
                runs.append(timed(folder, "readings", "import", "log.csv", "--chamber", "a"))
            seconds, megabytes = sorted(runs)[1]
            print(
                f"{count:7} | {count / seconds:23.0f} {count / bare(folder):6.0f} | {megabytes:.0f}"
            )


if __name__ == "__main__":
    main()
