# These tests run against the installed wheel: see scripts/check-python.sh.
