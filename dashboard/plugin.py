"""For ``panel serve --plugins dashboard.plugin``, the only way to act before the port opens.

It checks the settings and the credentials, opens the first posterior, replaces the login pages,
and serves what all visitors share.
"""

import panel as pn
from jinja2 import Template
from panel.auth import BasicLoginHandler, LogoutHandler

from dashboard.frontend.theme import LOGIN_TEMPLATE
from dashboard.serving.script import start_or_exit
from dashboard.serving.shared import shared_route

_PAGE = Template(LOGIN_TEMPLATE.read_text(encoding="utf-8"))


class _Login(BasicLoginHandler):
    _login_template = _PAGE


class _Logout(LogoutHandler):
    _logout_template = _PAGE


_catalogue = start_or_exit()
# Under OAuth, Panel gives the provider's name as basic_auth. A form would take it for the password.
_has_passwords = pn.config.basic_auth and not pn.config.oauth_provider
ROUTES = [
    shared_route(_catalogue),
    ("/logout", _Logout),
    *([("/login", _Login)] if _has_passwords else []),
]
