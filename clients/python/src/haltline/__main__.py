"""`python -m haltline` is the `haltline` command, for an environment that is not on the path."""

import os
import subprocess
import sys

from ._errors import HaltlineError
from ._program import find_program

try:
    command = [find_program(), *sys.argv[1:]]
except HaltlineError as error:
    sys.exit(f"error: {error}")
if os.name == "nt":
    sys.exit(subprocess.call(command))
os.execv(command[0], command)
