"""Downloads, whose contents are not known."""

from typing import Any

from tenon import unknown

from torch._inert import nothing

download_url_to_file = nothing
set_dir = nothing


def load(*_: Any, **__: Any) -> Any:
    return unknown("fetches it at run time")


load_state_dict_from_url = load
