"""run.py FILE [PATTERN...]: runs a file's tests, from the build folder."""
import pathlib
import sys
import unittest

patterns = [word for pattern in sys.argv[2:] for word in ("-k", pattern)]
result = unittest.main(pathlib.Path(sys.argv[1]).stem, exit=False,
                       argv=[sys.argv[0], "-v", *patterns]).result


def whole(test):
    return getattr(test, "test_case", test).id()


failed = {whole(test) for test, _ in result.failures + result.errors}
skipped = {whole(test): why for test, why in result.skipped
           if whole(test) not in failed}
for name, why in skipped.items():
    print(f"skipped {name.rpartition('.')[2]}: {why}")
print(f"{result.testsRun - len(failed) - len(skipped)} passed,",
      f"{len(failed)} failed, {len(skipped)} skipped")
sys.exit(not result.wasSuccessful() or result.testsRun == 0)
