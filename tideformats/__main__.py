"""``python -m tideformats``."""

from tideformats.cli import main

if __name__ == "__main__":
    main()
