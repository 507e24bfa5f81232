"""Small tasks that worker processes can import."""

import os
import time


def square(number, folder, pause=0.0):
    (folder / f"{number}-{os.getpid()}").touch()
    time.sleep(pause)
    return number**2
