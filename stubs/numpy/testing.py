"""Assertions on arrays. They compare values, which Tenon does not track."""

from typing import Any

from _rules.expectations import assertion, expect_failure, watch

assert_ = assert_allclose = assert_almost_equal = assert_approx_equal = assert_equal = assert_string_equal = assertion
assert_array_almost_equal = assert_array_almost_equal_nulp = assert_array_equal = assert_array_less = assertion
assert_no_warnings = watch


def assert_raises(exception_class: Any, *args: Any, **kwargs: Any) -> Any:
    return expect_failure(*args, **kwargs)


def assert_raises_regex(exception_class: Any, expected_regexp: Any, *args: Any, **kwargs: Any) -> Any:
    return expect_failure(*args, **kwargs)


def assert_warns(warning_class: Any, *args: Any, **kwargs: Any) -> Any:
    return watch(*args, **kwargs)
