import zipfile
from pathlib import Path

import wheels


def test_a_wheel_built_on_windows_gets_its_run_bit():
    names, path = ["wpmec/_bin/wpmec", "wpmec/gym.py"], Path("w.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name in names:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 0, 0o100666 << 16
            wheel.writestr(entry, name, zipfile.ZIP_DEFLATED)

    wheels.restore_run_bits(path)

    with zipfile.ZipFile(path) as wheel:
        modes = [entry.external_attr >> 16 for entry in wheel.infolist()]
        assert modes == [0o100755, 0o100666]
        assert [wheel.read(name).decode() for name in names] == names
