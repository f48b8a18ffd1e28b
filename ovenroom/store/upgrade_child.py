"""The service's child process that migrates the database. It prints why, if it cannot."""

import pickle
import sys

from ovenroom.errors import InputError
from ovenroom.store.database import Store


def main() -> int:
    try:
        Store(pickle.load(sys.stdin.buffer)).close()  # From the parent, and nobody else.
    except InputError as error:
        print(error)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
