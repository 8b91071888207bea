"""The launcher and scripts/prepare.py, on a toy project with one tool and no dependencies.

`make wheel` installs the real package.
"""

import shutil
import sys

import pytest

from tests.support import ROOT, assert_mentions, shell

TOY = {
    "pyproject.toml": "[build-system]\nrequires = []\n[project]\ndependencies = []\noptional-dependencies = {}\n",
    # Set-up runs in the clone, so `python -m` finds these two first. A real pip would take seconds to unpack.
    "pip.py": "",
    "venv.py": "import sys\ndel sys.path[0]\nimport venv\nvenv.main([*sys.argv[1:], '--without-pip'])\n",
    "setup.py": "open('builds', 'a').write('built\\n')\n",
    "bpmstp_tools/kernel.pyx": "",
    "bpmstp_tools/cli/tools/gen.py": "import sys\ndef main(): print(sys.stdin.read().strip(), *sys.argv[1:])\n",
}
# Any command will do for a compiler, as the toy compiles nothing.
SETTINGS = {"PYTHON": sys.executable, "CC": "true"}


@pytest.fixture
def clone(tmp_path):
    root = tmp_path / "my clone"
    for name, text in TOY.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    for name in "bin", "scripts":
        shutil.copytree(ROOT / name, root / name, symlinks=True)
    return root


def test_tools_set_up_once_and_run_from_anywhere(clone, tmp_path):
    def run(command):
        done = shell(command, "in", cwd=tmp_path, env=SETTINGS)
        assert done.returncode == 0, done.stderr
        return done.stdout, done.stderr

    output, messages = run(" | ".join(f"'my clone/bin/bpm-gen' {number}" for number in range(4)))
    assert output == "in 0 1 2 3\n"
    assert messages.count("installing") == 1
    assert (clone / "builds").read_text() == "built\n"

    moved = clone.rename(tmp_path / "moved clone")
    (tmp_path / "bpm-gen").symlink_to(moved / "bin/bpm-gen")
    (tmp_path / "bpmstp_tools.py").write_text("raise SystemExit('imported from the working folder')")
    assert run("./bpm-gen 'a  b'") == ("in a  b\n", "")
    assert run("'moved clone/.venv/bin/bpm-gen' c") == ("in c\n", "")

    (moved / "bpmstp_tools/kernel.pyx").touch()
    output, messages = run("./bpm-gen d")
    assert (output, messages.count("\n"), "compiling" in messages) == ("in d\n", 1, True)
    assert run("./bpm-gen e") == ("in e\n", "")
    assert (moved / "builds").read_text() == "built\n" * 2


def test_no_compiler_is_one_line_before_anything_is_installed(clone):
    done = shell("bin/bpm-gen", cwd=clone, env=SETTINGS | {"CC": "absent-cc -O2"})
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("bpmstp-tools: ") and done.stderr.count("\n") == 1
    assert_mentions(done.stderr, "compiler", "absent-cc", "CC")
    assert not (clone / ".venv").exists()
