"""`python -m xmlcorpus`."""

from xmlcorpus.cli.main import main

if __name__ == "__main__":
    main()
