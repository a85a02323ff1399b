"""The flags that win over a problem file's own settings."""

import functools
from collections.abc import Callable
from typing import Any

import click

from seriatim.readers import SETTINGS

_SWITCHES = {"sensitivity"}


def settings_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add a flag for each setting, and pass those that were given to `command` as one `settings` dictionary."""

    @functools.wraps(command)
    def with_settings(*args: Any, **parameters: Any) -> Any:
        given = {name: parameters.pop(name) for name in SETTINGS}
        settings = {name: str(value) for name, value in given.items() if value is not None}
        return command(*args, settings=settings, **parameters)

    decorated: Callable[..., Any] = with_settings
    for name, help_ in reversed(list(SETTINGS.items())):
        flag = "--" + name.replace("_", "-")
        if name in _SWITCHES:
            decorated = click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=help_)(decorated)
        else:
            decorated = click.option(flag, name, metavar="VALUE", help=help_)(decorated)
    return decorated
