"""Write each instance of some files to a file of its own. Print their highest format, and then their names there.

usage: split_instances.py FOLDER FILE...

The ending .jsonl of a FILE may be left out. A file that is already right keeps its time, so make keeps its runs.
"""

import io
import sys
from pathlib import Path

try:
    from bpmstp_tools import InputError, Instance, read_records, write_records
except ModuleNotFoundError:
    sys.exit(f"{sys.executable} lacks bpmstp_tools; name a Python that has it, with make python=PATH")


def named_instances(files: list[str]) -> dict[str, Instance]:
    """By the name of their file, with a number where it has several."""
    named: dict[str, Instance] = {}
    paths = [Path(f"{file}.jsonl" if Path(f"{file}.jsonl").exists() else file) for file in files]
    for path in paths:
        instances = list(dict.fromkeys(record for record in read_records(path) if isinstance(record, Instance)))
        if not instances:
            raise InputError(f"{path}: holds no instance")
        # A number alone is one of the benchmark's instances.
        stem = f"file-{path.stem}" if path.stem.isdecimal() else path.stem
        for number, instance in enumerate(instances, 1):
            name = stem if len(instances) == 1 else f"{stem}-{number}"
            if named.setdefault(name, instance) != instance:
                raise InputError(f"{path}: another file also gives the name {name}; rename one")
    return named


def split(folder: Path, files: list[str]) -> None:
    named = named_instances(files)
    folder.mkdir(parents=True, exist_ok=True)
    for name, instance in named.items():
        path, record = folder / f"{name}.jsonl", io.BytesIO()
        write_records([instance], record)
        if not path.exists() or path.read_bytes() != record.getvalue():
            path.write_bytes(record.getvalue())
    print(max(instance.format for instance in named.values()), *named)


if __name__ == "__main__":
    try:
        split(Path(sys.argv[1]), sys.argv[2:])
    except (InputError, OSError) as error:
        sys.exit(str(error))
