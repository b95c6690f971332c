import sys
from pathlib import Path

from tests.mutation.command import main

if __name__ == "__main__":
    sys.exit(main(Path(__file__).resolve().parents[2], sys.argv[1:]))
