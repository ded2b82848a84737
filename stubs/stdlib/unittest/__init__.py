"""Test cases, as far as they decide what is meant to fail."""

from typing import Any, NoReturn

from _rules.expectations import Watching, assertion, expect_failure, unchanged, watch
from tenon import unknown

# The runner calls `setUp` and sets fields out of sight, so a test case may have any attribute.
_Runnable: Any = unknown()


class SkipTest(Exception): ...


class TestCase(_Runnable):
    assertEqual = assertNotEqual = assertTrue = assertFalse = assertIs = assertIsNot = assertion
    assertIsNone = assertIsNotNone = assertIn = assertNotIn = assertIsInstance = assertNotIsInstance = assertion
    assertGreater = assertGreaterEqual = assertLess = assertLessEqual = assertRegex = assertNotRegex = assertion
    assertAlmostEqual = assertNotAlmostEqual = assertMultiLineEqual = assertSequenceEqual = assertion
    assertListEqual = assertTupleEqual = assertSetEqual = assertDictEqual = assertion

    def assertRaises(self, expected_exception: Any, *args: Any, **kwargs: Any) -> Any:
        return expect_failure(*args, **kwargs)

    def assertRaisesRegex(self, expected_exception: Any, expected_regex: Any, *args: Any, **kwargs: Any) -> Any:
        return expect_failure(*args, **kwargs)

    assertRaisesRegexp = assertRaisesRegex

    def assertWarns(self, expected_warning: Any, *args: Any, **kwargs: Any) -> Any:
        return watch(*args, **kwargs)

    def assertWarnsRegex(self, expected_warning: Any, expected_regex: Any, *args: Any, **kwargs: Any) -> Any:
        return watch(*args, **kwargs)

    def subTest(self, *_: Any, **__: Any) -> Watching:
        return Watching()

    assertLogs = assertNoLogs = subTest

    def fail(self, msg: Any = None) -> NoReturn:
        raise AssertionError(msg)

    def skipTest(self, reason: Any) -> NoReturn:
        raise SkipTest(reason)


class IsolatedAsyncioTestCase(TestCase): ...


def skip(reason: Any) -> Any:
    return unchanged


def skipIf(condition: Any, reason: Any) -> Any:
    return unchanged


skipUnless = skipIf
expectedFailure = unchanged
