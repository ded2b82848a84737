"""What an instrumented file needs. Each function is copied into the files that call it, so none may rely on an import
or on another's being there, except as `writer.rs` says. They run on Python 3.8 and later, and avoid the
built-ins whose names programs tend to reuse, such as `list` and `id`."""


def _tenon_failure(requirement: str, values: dict) -> str:
    """Names starting with `_tenon_` come from `tenon instrument`, which replaces them when it runs again."""
    import reprlib

    found = []
    for name, value in values.items():
        if hasattr(value, "ndim") and hasattr(value, "shape") and (value.ndim or "ndim" in requirement):
            dtype = f" and dtype {value.dtype}" if ".dtype" in requirement else ""
            found.append(f"`{name}` has shape {[*value.shape]}{dtype}")
        elif not isinstance(value, type):
            is_sized = hasattr(value, "__len__") and not hasattr(value, "ndim")
            length = f", of length {value.__len__()}" if is_sized and "len(" in requirement else ""
            found.append(f"`{name}` is {reprlib.repr(value)}{length}")
    return f"{requirement}, but {' and '.join(found)}" if found else requirement


def _tenon_keep(value: object, slot: int) -> object:
    """Holds an operand until the check that needs it, apart for each running frame."""
    import sys

    _tenon_keep.__dict__[f"{sys._getframe(1).__hash__()} {slot}"] = value
    return value


def _tenon_kept(slot: int) -> object:
    import sys

    return _tenon_keep.__dict__.pop(f"{sys._getframe(1).__hash__()} {slot}")


def _tenon_fields(*checks: object) -> object:
    """Has a dataclass check each new instance."""
    import functools

    def decorate(cls: type) -> type:
        init = cls.__dict__["__init__"]

        @functools.wraps(init)
        def _tenon_init(self: object, /, *args: object, **kwargs: object) -> None:
            init(self, *args, **kwargs)
            for check in checks:
                check(self)  # type: ignore[operator]

        cls.__init__ = _tenon_init  # type: ignore[misc]
        return cls

    return decorate


def _tenon_wrap(function: object, checks: tuple, *context: object) -> object:
    """Has a function check its calls. An object that can be called, such as a layer, must stay what it is."""
    import functools
    import inspect
    import sys

    caller = sys._getframe(1).f_back
    origin = caller and (caller.f_code.co_filename, caller.f_lineno)
    if not (isinstance(function, functools.partial) or inspect.isroutine(function)):
        return function
    known = getattr(function, "_tenon_parts", None)
    if known and known[1] == checks:
        function, origin = known[0], known[3]

    def _tenon_call(self: object, /, *args: object, **kwargs: object) -> object:
        """The last check is of the result. `origin` is where the function was passed, which `tenon run` blames."""
        function, checks, context, origin = self._tenon_parts  # type: ignore[attr-defined]
        for check, argument in zip(checks[:-1], args):
            if check:
                check(argument, *context)
        result = function(*args, **kwargs)
        return checks[-1](result, *context) if checks[-1] else result

    return _tenon_proxy(_tenon_wrap, {"__call__": _tenon_call}, (function, checks, context, origin))


def _tenon_each(items: object, checks: tuple, *context: object) -> object:
    """Checks the items of a collection now, and those of an iterator as they are drawn."""
    import collections.abc
    import sys

    caller = sys._getframe(1).f_back
    origin = caller and (caller.f_code.co_filename, caller.f_lineno)

    def _tenon_next(self: object) -> object:
        items, checks, context, origin = self._tenon_parts  # type: ignore[attr-defined]
        return checks[0](items.__next__(), *context)

    if isinstance(items, collections.abc.Iterator):
        known = getattr(items, "_tenon_parts", None)
        if known and known[1] == checks:
            items, origin = known[0], known[3]
        members = {"__iter__": lambda self: self, "__next__": _tenon_next}
        return _tenon_proxy(_tenon_each, members, (items, checks, context, origin))

    def _tenon_call(origin: object) -> None:
        for item in items if isinstance(items, collections.abc.Collection) else ():
            checks[0](item, *context)

    _tenon_call(origin)
    return items


def _tenon_proxy(maker: object, members: dict, parts: tuple) -> object:
    """An object that passes for the first of the `parts` in all but the `members`."""
    if "proxy" not in maker.__dict__:
        members.update(
            __slots__=("_tenon_parts", "__weakref__"),
            __getattr__=lambda self, name: getattr(self._tenon_parts[0], name),
            __setattr__=lambda self, name, value: setattr(self._tenon_parts[0], name, value),
            __delattr__=lambda self, name: delattr(self._tenon_parts[0], name),
            __eq__=lambda self, other: self._tenon_parts[0] == getattr(other, "_tenon_parts", [other])[0],
            __hash__=lambda self: self._tenon_parts[0].__hash__(),
            __repr__=lambda self: self._tenon_parts[0].__repr__(),
            __reduce_ex__=lambda self, _: (maker, (*self._tenon_parts[:2], *self._tenon_parts[2])),
        )
        for name in ("__class__", "__doc__", "__module__"):
            members[name] = property(lambda self, name=name: getattr(self._tenon_parts[0], name))  # type: ignore[misc]
        maker.__dict__["proxy"] = ().__class__.__class__("Checked", (), members)  # type: ignore[call-overload]
    proxy = maker.__dict__["proxy"]()
    maker.__dict__["proxy"]._tenon_parts.__set__(proxy, parts)
    return proxy
