"""The files of a reduction: its game, its matching, its certificates and an instance on which it fails."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from certcore.model.certificate import Certificate
from certcore.reductions.harness.record import Confirmation
from certcore.reductions.problems.instance import Instance
from certcore.reductions.reduction import Construction
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import make_folder, trying_each, write_whole

FILE_NAMES = ("game.json", "matching.json", "verify.cert.json", "solve.cert.json", "witness.cert.json")


def save(built: Construction, certificates: Mapping[str, Certificate], folder: FilePath) -> list[str]:
    """Write the game, the matching if there is one, and the certificates. Returns the files' names."""
    writers: dict[str, Callable[[Path], None]] = {"game.json": built.game.save}
    if built.matching is not None:
        pairs = built.game.name_matching(built.game.number_matching(built.matching))
        writers["matching.json"] = partial(write_whole, content=json.dumps(pairs) + "\n")
    for question, certificate in sorted(certificates.items(), key=lambda entry: entry[0] == "witness"):
        writers[f"{question}.cert.json"] = certificate.save
    home = make_folder(folder)
    with trying_each() as attempt:
        for name, write in writers.items():
            attempt(write, home / name)
    return list(writers)


def save_mismatch(record: Confirmation, folder: FilePath) -> Path:
    """Write the instance beside its game and certificates. Returns the instance's file."""
    save(record.construction, record.certificates, folder)
    instance = record.instance
    if isinstance(instance, Instance):
        name, text = "instance" + instance.suffix, instance.to_text()
    else:
        name, text = "instance.txt", repr(instance) + "\n"
    write_whole(Path(folder, name), text)
    return Path(folder, name)
