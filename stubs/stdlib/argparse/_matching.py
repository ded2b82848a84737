"""Sharing the words of a command line out among a parser's arguments."""

from ._actions import Argument

# An argument, the flag that named it, and its texts.
Match = tuple[Argument, str, list[str]]


def is_option(word: str) -> bool:
    return word.startswith("-") and len(word) > 1 and word[1] not in ".0123456789" and " " not in word.split("=")[0]


def _fewest(argument: Argument) -> int:
    return argument.nargs if isinstance(argument.nargs, int) else int(argument.nargs in (None, "+"))


def _most(argument: Argument, available: int) -> int:
    most = argument.nargs if isinstance(argument.nargs, int) else 1 if argument.nargs in (None, "?") else available
    return min(most, available)


class Line:
    """What one parser makes of some words. It stops at the first of the `commands`."""

    def __init__(self, arguments: list[Argument], words: list[str], commands: list[str], abbreviates: bool) -> None:
        self.matches: list[Match] = []
        self.extras: list[str] = []
        self.problem: str | None = None
        self.rest = list(words)
        self._options = {flag: argument for argument in arguments for flag in argument.option_strings}
        self._abbreviates = abbreviates
        positionals = [argument for argument in arguments if not argument.option_strings]
        fewest = sum([_fewest(argument) for argument in positionals])
        has_remainder = any([argument.nargs == "..." for argument in positionals])
        loose: list[str] = []
        for _ in range(len("".join(words)) + len(words)):
            if not self.rest or (self.rest[0] in commands and len(loose) >= fewest):
                break
            word = self.rest.pop(0)
            if is_option(word) and word != "--":
                self._take_option(word)
            elif word == "--" or (has_remainder and len(loose) + 1 >= fewest):
                loose, self.rest = [*loose, *([] if word == "--" else [word]), *self.rest], []
            else:
                loose.append(word)
        for argument in positionals:
            fewest -= _fewest(argument)
            count = min(len(loose), max(_fewest(argument), _most(argument, len(loose) - fewest)))
            if count > 0 and count >= _fewest(argument):
                self.matches.append((argument, "", loose[:count]))
            loose = loose[count:]
        self.extras += loose

    def _take_option(self, word: str) -> None:
        flag, equals, attached = word.partition("=")
        flags = [flag] if flag in self._options else []
        if not flags and (self._abbreviates or not flag.startswith("--")):
            flags = [known for known in self._options if known.startswith(flag)]
        if not flags and word[:2] in self._options:
            # `-n5`, or `-vx` for `-v -x`.
            flags, equals, attached = [word[:2]], "=", word[2:]
            if self._options[word[:2]].nargs == 0:
                equals = ""
                self.rest.insert(0, f"-{attached}")
        if len(flags) != 1:
            self.extras.append(word)
            return
        argument = self._options[flags[0]]
        ends = [at for at, each in enumerate(self.rest) if is_option(each) and argument.nargs != "..."]
        count = 0 if equals else _most(argument, ends[0] if ends else len(self.rest))
        texts, self.rest = [attached] if equals else self.rest[:count], self.rest[count:]
        if argument._action == "custom" and argument.nargs is None and not texts:
            self.matches.append((argument, flags[0], texts))
        elif len(texts) < _fewest(argument):
            self.problem = f"needs more values after `{flags[0]}`"
        elif argument.refused(texts) is not None:
            self.problem = f"has no choice `{argument.refused(texts)}` for `{flags[0]}`"
        else:
            self.matches.append((argument, flags[0], texts))
