"""The file of names and passwords. Panel would take a missing one's name for the password."""

import json
from pathlib import Path

from sstqr_core.errors import SSTQRError


def read_credentials(path: Path) -> dict[str, str]:
    def refusal(cause: str) -> SSTQRError:
        example = '{"ana": "a long password"}'
        return SSTQRError(f"The credentials file {path} {cause}. It should hold {example}.")

    try:
        users = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise refusal("does not exist") from None
    except OSError as error:
        raise refusal(f"cannot be read ({error.strerror})") from None
    except ValueError:
        raise refusal("is not JSON") from None
    if not isinstance(users, dict) or not users:
        raise refusal("names no user")
    for name, password in users.items():
        if not (name and password and isinstance(password, str)):
            raise refusal(f"has an empty name or no password in quotes, at {name!r}")
    return users
