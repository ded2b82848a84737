"""The intrinsics: all that Rust supplies to stubs.

This file declares them for readers and type checkers. The evaluator implements them, and every stub sees them even
without an import.

A shape is a tuple of sizes. Where the rank is unknown the tuple holds a run of unknown length. `len`, indexing,
slicing, `+`, `*` unpacking and `==` all see through runs, also at positions such as `len(shape) - 2`. A loop over such
a tuple is sound, but loses most of what is known.
"""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeAlias, TypeVar

# Stubs may name the array classes without importing them.
from numpy import ndarray as ndarray
from torch import Tensor as Tensor

Shape: TypeAlias = tuple[int, ...]
DType: TypeAlias = Any

_T = TypeVar("_T")

# The library of an array that nothing tells more about.
_DEFAULT_LIBRARY = "torch"


def _of_library(function: str, library: str) -> Any:
    """The intrinsic of this name, with its first argument given."""


def _intrinsic(function: str, library: str) -> Callable[[_T], _T]:
    """Replaces a declaration with an intrinsic that takes a library."""
    return lambda _: _of_library(function, library)


# Making values


def new_array(library: str, shape: Sequence[int], dtype: DType = None) -> Any:
    """An array of the library whose package has this name, with the properties that the operator passes on."""


@_intrinsic("new_array", "torch")
def tensor(shape: Sequence[int], dtype: DType = None) -> Any:
    """A `torch.Tensor`. Its `shape` and `dtype` are built in; a `dtype` of `None` is unknown."""


@_intrinsic("new_array", "numpy")
def array(shape: Sequence[int], dtype: DType = None) -> Any:
    """A `numpy.ndarray`."""


def like(model: Any, shape: Sequence[int], dtype: DType = None) -> Any:
    """A tensor or an array, whichever `model` is. With no `dtype` it has that of `model`."""


def fresh(name: str = "", at_least: int = 0) -> int:
    """A size that depends on data, such as the number of non-zero elements."""


def fresh_shape(rank: int | None = None) -> Shape:
    """A shape of which at most the rank is known."""


def presumed() -> bool:
    """Whether a convention may stand in for knowledge. An error counts only if it is also found with `False`."""


def unknown(reason: str = "") -> Any:
    """A value of which nothing is known. `reason` follows the call's name in hover: "reads it at run time"."""


def unknown_of(kind: type[_T]) -> _T:
    """Some `int`, `float`, `complex`, `bool` or `str`."""


def repeated(count: int, item: Callable[[int], _T]) -> list[_T]:
    """`[item(i) for i in range(count)]`, with `item` evaluated once, however large or symbolic `count` is."""


def make_namedtuple(name: str, fields: str | Sequence[str], *, defaults: Sequence[Any] | None = None) -> Any:
    """The class that `collections.namedtuple` makes."""


def update(target: Any, value: Any) -> None:
    """Give the tensor `target` the shape, dtype and properties of `value`, in place."""


def itself(value: _T) -> _T:
    """Say that the operator returns this very operand. One that is simply returned counts as a new tensor."""


def may_be(original: Any, result: _T) -> _T:
    """`result`, which may be `original` itself: reshaping one of them in place makes the other unknown."""


def forget(value: Any) -> None:
    """Forget what is known of the contents of a list, a dict or an object."""


# Properties: what is known of an array besides its shape and dtype. The array class names those that an operator passes
# on by itself. `__inherited__` ones pass if all operands have them, by way of `__merged__(name, operands)` where they
# differ. `__carried__` ones pass from any operand. The `__traced__` one is true of floats that are made from a traced
# operand while `__modes__.is_tracing`. Hover shows those that differ from the pairs in `__usual__`.


def with_properties(value: _T, **properties: Any) -> _T:
    """The same array with these properties, such as `device="cpu"`. `None` makes one unknown."""


def property_of(value: object, name: str) -> Any:
    """A property of an array, or `None` if it is not known."""


def passed_on(result: _T, source: object, *names: str) -> _T:
    """`result`, with these properties as `source` has them."""


def disagree(name: str, *values: object) -> bool:
    """Whether two of the `values` have this property, and not evidently the same."""


def variable(value: _T, **properties: Any) -> _T:
    """An array like `value`, of which `restate` can change these properties, and the dtype if it holds floats."""


def restate(owner: object, **properties: Any) -> None:
    """Change those of the `properties`, or the `dtype`, that a variable has, or that each one held by `owner` has.

    An object holds variables if its class has `__holds__`. They are in its fields, in the list or dict that `__holds__`
    names, and in the holders among those. Unknown code that is given a holder may change them all.
    """


def variables_of(owner: object) -> dict[str, Any]:
    """The variables that `owner` surely holds, by their dotted paths."""


def holders_in(owner: object, *names: str) -> list[Any]:
    """`owner` and the holders in it. With `names`, those that have such a field, or such a method outside the stubs."""


def note_write() -> None:
    """Say that an array may have become traced in place. Since it may be a view, none is then known not to be."""


def is_same_size(first: int, second: int) -> bool:
    """Whether the two are one size, and not only equal: the same symbol, or a number from the same place."""


# What is in sight


def is_script() -> bool:
    """Whether the program is followed from its first line. Otherwise an unseen caller may have changed anything."""


def is_own_code() -> bool:
    """Whether the running operation is in the checked file, where a `warn` is reported."""


def is_used(*names: str) -> bool:
    """Whether the code of the checked file, or of the project's files that it imports, has one of these names.

    It counts as an attribute, as a member that is imported, and as a whole string.
    """
    return is_used_unseen(*names)


def is_used_unseen(*names: str) -> bool:
    """The same for code that may have run unseen, which a script's own has not."""


def has_entered_unknown() -> bool:
    """Whether a `with` statement has entered something unknown, which may have switched a mode."""


# Obligations


def require(condition: object, message: str, *arguments: object, code: str = "shape-mismatch", fixes: Any = ()) -> None:
    """Make `condition` an obligation of the user's call, and a fact from then on.

    The message follows the name of what the user called: "takes {} features, but {} has shape {}". In each `{}` a
    size prints with its origin noted, a shape as `[2, 3]`, and a tensor as the user's expression for it. The other
    codes are `invalid-argument`, `index-out-of-range`, `device-mismatch`, `invalid-view` and `gradient-misuse`.

    `fixes` is a tuple of `(target, text, *arguments)`, of which the first that can be written is offered. The text
    follows a target that is a tensor, replaces a number or a method's name, and is one more argument in the making of
    a layer. Each `{}` in it is a number, the user's expression for a tensor, or for `...` the layer that is called.
    A list of such tuples is one fix with several edits. See also `this_call`.
    """


def fail(message: str, *arguments: object, code: str = "shape-mismatch", fixes: Any = ()) -> NoReturn:
    """`require(False, ...)`."""


def warn(condition: object, message: str, *arguments: object, code: str = "silent-broadcast", fixes: Any = ()) -> None:
    """Report a mistake that runs, if `condition` is proved. `code` is that of any warning about tensors."""


def this_call(input: Any) -> Any:
    """The user's running call, as a target in `fixes`, now or in a later operation's.

    The call is replaced by its operand `input` and the text, such as ".sigmoid()". A text that names a class, such as
    "Sigmoid()", replaces the making of the running layer.
    """


def assume(condition: object) -> None:
    """Make `condition` a fact, with no obligation."""


# Asking without branching. An `if` on something symbolic evaluates both sides; these answer `True` or `False`.


def proved(condition: object) -> bool:
    """Whether `condition` is known to hold. `False` means "not known", never "known not to"."""


def is_constant(value: object) -> bool:
    """Whether `value` is `None`, or a number, string or dtype whose value is known."""


def is_constant_tuple(value: object) -> bool:
    """Whether `value` is a tuple that evidently holds only constants."""
    return False


def is_unknown(value: object) -> bool:
    """Whether not even the type of `value` is known."""


def is_read_shape(value: object) -> bool:
    """Whether `value` is the very tuple that the last `.shape` gave, and so is no plain tuple in the real library."""


def are_ints(value: object) -> bool:
    """Whether `value` is a tuple of which every item is known to be an integer."""


def is_mentioned(name: str) -> bool:
    """Whether the checked file has this word anywhere, such as the name of a function that changes a default."""


# Reading arguments. A parameter annotated `Tensor`, `ndarray`, `int`, `float`, `bool` or `str`, alone or with
# `| None`, turns an unknown argument into a symbolic value of that type. These do the same for the other cases.


def as_array_of(library: str, value: Any) -> Any:
    """Take an unknown `value` to be an array of this library. Anything else is returned as it is."""


@_intrinsic("as_array_of", "torch")
def as_tensor(value: Any) -> Any:
    """Take an unknown `value` to be a tensor. Anything else is returned as it is."""


@_intrinsic("as_array_of", "numpy")
def as_array(value: Any) -> Any:
    """Take an unknown `value` to be a NumPy array. Anything else is returned as it is."""


def as_int(value: Any) -> int:
    """`value` as an integer: a symbolic one if it is unknown or a tensor."""


def as_shape(value: Any) -> Shape:
    """An integer or a sequence of integers, as a tuple. `((2, 3),)`, as `*size` receives it, gives `(2, 3)`."""


def ntuple(value: Any, count: int) -> Shape:
    """An integer or a sequence of one, repeated `count` times; any other sequence of integers, as a tuple."""


def shape_of(value: Any) -> Shape:
    """The shape of a tensor, an array, a number, nested sequences of these, or an unknown that may be any of them."""


# Shapes


def prod(shape: Sequence[int]) -> int:
    """The product of the sizes."""


def find_size(shape: Sequence[int], wanted: int) -> int | None:
    """The position of the first size that is written as the number `wanted`, such as the -1 of a reshape."""


def broadcast(*shapes: Sequence[int]) -> Shape:
    """The shape that these broadcast to, requiring that they do."""


def name_axes(shape: Sequence[int], *names: str) -> None:
    """Suggest names for the last sizes of `shape`, for those that the user does not name."""


def mark(value: _T) -> _T:
    """The same tensor, noted as having an axis of size 1 that the user put there on purpose."""


def is_marked(value: object) -> bool:
    """Whether `mark` gave this very tensor."""


# Dtypes. One set serves every library. The dtype of a tensor may be unknown, and `==` on it is then symbolic.


def dtype_named(name: str | None) -> DType:
    """`bool`, `uint8` to `uint64`, `int8` to `int64`, `float16` to `float64`, `bfloat16`, or `complex32` to
    `complex128`. Any other name gives the unknown dtype."""


def dtype_name(dtype: DType) -> str | None:
    """The name, or `None` for a dtype of which at most the kind is known and for what is no dtype."""


def dtype_kind(dtype: DType) -> str | None:
    """`bool`, `int` (signed or not), `float` or `complex`; `None` for the unknown dtype and for what is no dtype."""


def is_dtype(value: object) -> bool:
    """Whether `value` is a dtype, be it the unknown one."""


def result_type(library: str, *operands: Any) -> DType:
    """A library's promotion of arrays, dtypes, Python numbers and nested sequences of them."""


@_intrinsic("result_type", "torch")
def torch_result_type(*operands: Any) -> DType:
    """PyTorch's promotion of tensors, dtypes, Python numbers and nested sequences of them."""


@_intrinsic("result_type", "numpy")
def numpy_result_type(*operands: Any) -> DType:
    """NumPy 2's promotion of arrays, dtypes, Python numbers (weak) and nested sequences of them (strong)."""


# Scenarios: what holds in one real way of running a script. No scenario is in force for `instrument`, `run` and
# `--strict`, and then nothing here reads a file or an argument: each gives the answer that it has for "not known". So
# it does for an argument that is not constant. Sizes read here are marked as `in_scenario` marks them.


def script_arguments() -> list[str] | None:
    """`sys.argv[1:]`: what follows `--`, or the script in the `runs` setting, or else `[]`. `None` if not known."""


def in_scenario(value: _T, words: str) -> _T:
    """`value`, marked as holding only in this scenario.

    An error that follows from it ends in "with" and the `words`, such as "`--features 4`, the default". With no
    scenario in force it gives an unknown value, of the same type for a number or a string.
    """


def unless_set(default: _T, other: _T, unset: str, set: str) -> _T:
    """For a switch or the like that the command line omits: `default`, but a script is also checked once with `other`.

    `other` is an unknown value that stands for every setting. `unset` and `set` are the words for the two cases, such
    as "no `--flip`" and "`--flip`". Installed code, and code with no scenario in force, gets `other`.
    """


def one_of(choices: Sequence[_T] | None, words: str) -> _T:
    """Each of a few `choices`, in a scenario of its own. `{}` in the `words` stands for the choice: "`--model {}`".

    Where there are too many, or no scenario is in force, it gives an unknown value. With `None` it gives an unknown
    string, and each constant that the program compares that with gets a scenario.
    """


def named_size(name: str, owner: str = "") -> int:
    """A size of at least 1 that is shown as `name`, such as `hidden_size`. One `name` and `owner` give one size."""


def script_path() -> str | None:
    """The absolute path of the checked file, or `None`."""


def working_folder() -> str | None:
    """The folder that relative paths start from, or `None`.

    The functions below try a relative path there, and then in the script's folder and those above it in the project.
    """


def hub_cache_folder() -> str | None:
    """The Hugging Face cache, which holds `models--OWNER--NAME`: `HF_HUB_CACHE`, `HF_HOME/hub` or the default place."""


def installed_version(package: str) -> str | None:
    """The version of a distribution in the environment, such as "2.4.1", or `None`. It needs no scenario."""


def path_kind(path: str) -> str | None:
    """`"file"`, `"folder"`, or `None` if not known. What is missing now may be there when the program runs."""


def note_written(path: str) -> None:
    """The program writes this file, so from now on it is not known."""


def forget_working_folder() -> None:
    """The program changes its working folder, so from now on no relative path is known."""


def list_folder(path: str) -> list[str] | None:
    """The sorted names in a folder, or `None` if it is missing or has more than 1,000."""


def file_text(path: str) -> str | None:
    """The text of a UTF-8 file of at most 1 MB, with `\\n` for each end of line, or `None`."""


def file_document(path: str, format: str, *, bare_exponents: bool = False) -> Any:
    """A `"json"`, `"yaml"` or `"toml"` file as new dicts, lists and constants, whose numbers point into the file.

    It is unknown if the file is missing, damaged or huge, and so is a part such as a date or a tagged value. YAML is
    version 1.1, as PyYAML reads it, where `1e-3` is a string. With `bare_exponents` it is a float, as in OmegaConf.
    """


def parse_document(text: str, format: str, *, bare_exponents: bool = False) -> Any:
    """The same for a text. It needs no scenario. Text that `file_text` gave still points into its file."""


def file_header(
    path: str, format: str, *, delimiter: str | None = ",", header: bool = True, skip_rows: int = 0, comment: str = ""
) -> dict[str, Any] | None:
    """What the start of a data file says, or `None`. A `"dtype"` is a name for `dtype_named`, or `None` for any other.

    - `"npy"`: `{"shape": (100, 4), "dtype": "float32"}`.
    - `"npz"` and `"safetensors"`: such a dict for the name of each array.
    - `"image"`: `{"width": 640, "height": 480, "mode": "RGB", "format": "JPEG", "turned": False}`. The mode is
      Pillow's, or `None`. `"turned"` is whether EXIF data may swap the sides, in a reader that heeds it.
    - `"csv"`: `{"columns": ["age", "city"], "rows": 891, "types": ["int", "str"], "missing": [True, False],
      "distinct": [88, 3]}`. The names are as written, so they may be empty or repeat, and are 0, 1, ... with no
      `header`. A type is `"int"`, `"float"`, `"bool"` or `"str"`, or `None` if not sure. A count is `None` past 1,000.
      Types and counts leave out missing cells, which are those that pandas takes to be. Past 16 MB only the columns
      are known: `"rows"` and the items of the other lists are `None`. A `delimiter` of `None` is any run of spaces.
      `skip_rows` lines are dropped first, and blank lines and what follows a `comment` character everywhere.
    """


# For the stubs of the standard library


def form(name: str) -> Any:
    """A construct of `typing`, `collections.abc`, `numbers` or jaxtyping, which the evaluator knows by this name."""


def make_dataclass(cls: _T, init: bool, frozen: bool, kw_only: bool) -> _T:
    """Give `cls` the fields that its body annotates."""


def declared_class(value: object) -> Any:
    """The frozen dataclass that an unknown value is declared to be an instance of, and otherwise `None`."""


def field_names(value: object) -> Any:
    """The names of the fields of a dataclass or of an instance of one, and otherwise `None`."""


def constructor_arguments(instance: object) -> list[dict[str, Any]]:
    """For each `__init__` of `instance` that is running, outermost first, the current values of its parameters.

    The receiver and `*args` are left out, and `**kwargs` is spread.
    """


def duplicate(value: _T, deep: bool) -> _T:
    """What `copy.copy` or `copy.deepcopy` gives."""
