"""Adds the simulator to the package. pyproject.toml has the rest."""
import shutil
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

sys.path.insert(0, str(Path(__file__).resolve().parent))
import wheels  # noqa: E402


class BuildWithSimulator(build_py):
    def run(self) -> None:
        # An earlier build may have been for another system.
        package = Path(self.build_lib, "wpmec").resolve()
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        if not self.editable_mode:
            wheels.publish(package)


setup(
    cmdclass={"build_py": BuildWithSimulator},
    options={"bdist_wheel": {"plat_name": wheels.TAGS[wheels.target()]}})
