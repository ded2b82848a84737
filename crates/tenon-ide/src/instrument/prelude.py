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

    if isinstance(function, functools.partial):
        if function.func is _tenon_call and function.args[1] == checks:
            return functools.partial(_tenon_call, *function.args[:2], context, function.args[3])
    elif not inspect.isroutine(function):
        return function
    supplier = sys._getframe(1).f_back
    origin = supplier and (supplier.f_code.co_filename, supplier.f_lineno)
    wrapped = functools.partial(_tenon_call, function, checks, context, origin)
    return functools.update_wrapper(wrapped, function, ("__name__", "__qualname__", "__doc__"))  # type: ignore[arg-type]


def _tenon_call(
    function: object, checks: tuple, context: tuple, origin: object, /, *args: object, **kwargs: object
) -> object:
    """The last check is of the result. `origin` is where the function was passed, which `tenon run` blames."""
    for check, argument in zip(checks[:-1], args):
        if check:
            check(argument, *context)
    result = function(*args, **kwargs)  # type: ignore[operator]
    return checks[-1](result, *context) if checks[-1] else result
