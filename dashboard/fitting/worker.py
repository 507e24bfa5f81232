"""A job's process: a pickled task comes in, and lines of JSON go out."""

import json
import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
from typing import Any

import psutil


def main(server_id: int) -> None:
    # Whatever a library prints must stay out of the messages.
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    if hasattr(os, "nice"):
        os.nice(5)  # Everyone's map comes first.
    threading.Thread(target=_end_with, args=[server_id], daemon=True).start()

    def send(**message: Any) -> None:
        try:
            print(json.dumps(message), file=channel, flush=True)
        except OSError:
            os._exit(1)  # The server has gone.

    from sstqr_core import SSTQRError, SSTQRWarning

    # What they say is also in the account and the posterior's cautions.
    warnings.simplefilter("ignore", SSTQRWarning)
    try:
        task = pickle.load(sys.stdin.buffer)
        send(result=task(lambda stage, share: send(stage=stage, share=share)))
    except SSTQRError as error:
        send(error=str(error))
    except MemoryError:
        send(error="The server ran out of memory. Choose fewer years or a smaller region.")
    except OSError as error:
        send(error=f"The server could not use its disk: {error.strerror}. Tell whoever runs it.")
    except Exception as error:
        traceback.print_exc()
        send(error=f"SSTQR itself failed ({type(error).__name__}). The server’s log says where.")


def _end_with(server_id: int) -> None:
    try:
        psutil.Process(server_id).wait()
    finally:
        os._exit(1)


if __name__ == "__main__":
    main(int(sys.argv[1]))
