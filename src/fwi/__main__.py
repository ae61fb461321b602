"""`python -m fwi`."""

from fwi.cli.main import run

if __name__ == "__main__":
    run()
