"""`python -m chped_lib` is the `chped` command."""

from chped_lib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
