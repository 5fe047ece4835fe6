"""run.py FILE [PATTERN...]: runs a file's tests, from the build folder."""
import pathlib
import sys
import unittest

patterns = [word for pattern in sys.argv[2:] for word in ("-k", pattern)]
result = unittest.main(pathlib.Path(sys.argv[1]).stem, exit=False,
                       argv=[sys.argv[0], "-v", *patterns]).result
failed = len({getattr(test, "test_case", test).id()
              for test, _ in result.failures + result.errors})
skipped = len(result.skipped)
print(f"{result.testsRun - failed - skipped} passed, {failed} failed,",
      f"{skipped} skipped")
sys.exit(not result.wasSuccessful())
