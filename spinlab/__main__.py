"""`python -m spinlab` is the spinlab command."""

from spinlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
