"""The package loads its C parts by their paths, which PyInstaller cannot see.
"""
from pathlib import Path

HOME = Path(__file__).parents[1]

datas = [(str(path), str(path.parent.relative_to(HOME.parent)))
         for path in [HOME / "bin/convoy", *HOME.glob("lib/lib*.so*"),
                      *HOME.glob("lib/convoy/*.so")]]
