"""python -m convoy: the same as the command convoy."""
from ._programs import main

if __name__ == "__main__":
    main()
