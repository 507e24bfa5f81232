"""The file of names and passwords. Panel would take a missing one's name for the password."""

import json
from pathlib import Path

from sstqr_core import SSTQRError


def read_credentials(path: Path, *, for_panel: bool = False) -> dict[str, str]:
    """A file that Panel will read itself may have no byte-order mark."""

    def refusal(cause: str) -> SSTQRError:
        example = '{"ana": "a long password"}'
        return SSTQRError(f"The credentials file {path} {cause}. It should hold {example}.")

    try:
        content = path.read_bytes()
        if for_panel and json.detect_encoding(content) != "utf-8":
            raise UnicodeError
        users = json.loads(content)
    except FileNotFoundError:
        raise refusal("does not exist") from None
    except OSError as error:
        raise refusal(f"cannot be read ({error.strerror})") from None
    except UnicodeError:
        raise refusal("is not saved as plain UTF-8, with no byte-order mark") from None
    except json.JSONDecodeError as error:
        raise refusal(f"is not JSON, from line {error.lineno} on") from None
    except ValueError:
        raise refusal("is not JSON") from None
    if not isinstance(users, dict) or not users:
        raise refusal("names no user")
    for name, password in users.items():
        if not (name and password and isinstance(password, str)):
            raise refusal(f"has an empty name or no password in quotes, at {name!r}")
    return users
