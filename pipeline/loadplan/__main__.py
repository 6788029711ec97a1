"""`python -m loadplan` is the command line."""

from loadplan.cli import main

if __name__ == "__main__":
    main()
