"""Copies of the package with changed data files, and the recipes that `data/README.md` gives for changing them."""

import os
import re
import shutil
import subprocess
import sys

from tests.conftest import Result
from tests.support import ROOT

DATA = ROOT / "converter" / "spec" / "data"


def recipe(title):
    """Each example under a heading of the README: its file, where in that it goes, and its text."""
    page = (DATA / "README.md").read_text(encoding="utf-8")
    return re.findall(r"(?s)```toml\n# (\S+), (.*?)\n(.*?)```", page.split(f"### {title}\n")[1].split("\n### ")[0])


class PackageCopy:
    def __init__(self, folder):
        self.folder, self.data = folder, folder / "converter" / "spec" / "data"
        shutil.copytree(ROOT / "converter", folder / "converter")

    def follow(self, title):
        for file, where, text in recipe(title):
            path = self.data / file
            if where == "a new file":
                changed = text
            elif where == "at the end":
                changed = f"{path.read_text(encoding='utf-8')}\n{text}"
            else:
                header = f"\n{where.removeprefix('under ')}\n"
                changed = path.read_text(encoding="utf-8").replace(header, header + text)
            path.write_text(changed, encoding="utf-8")

    def python(self, *arguments):
        """The copy comes first on the path, since it lies in the working folder."""
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(self.folder), str(ROOT)])}
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, check=False)
        return Result(done.returncode, done.stdout, done.stderr.decode())

    def enotice(self, *arguments):
        result = self.python("-m", "converter", *arguments)
        assert "internal fault" not in result.err
        return result
