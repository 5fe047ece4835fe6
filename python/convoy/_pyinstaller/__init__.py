"""PyInstaller finds this folder through an entry point of the wheel."""
from __future__ import annotations

import os


def hook_folders() -> list[str]:
    return [os.path.dirname(__file__)]
