"""The files of a reduction: its game, its matching, its certificates and an instance on which it fails."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from certcore.explain.standing import proof_rank, proves_more
from certcore.model.certificate import Certificate
from certcore.reductions.harness.record import Confirmation
from certcore.reductions.problems.instance import Instance
from certcore.reductions.reduction import Construction
from certcore.support.file_reading import FilePath
from certcore.support.file_writing import free_beside, make_folder, trying_each, write_whole

FILE_NAMES = ("game.json", "matching.json", "verify.cert.json", "solve.cert.json", "witness.cert.json")


def save(
    built: Construction,
    certificates: Mapping[str, Certificate],
    folder: FilePath,
    texts: Mapping[str, str] = {},
) -> list[str]:
    """Write the game, the matching if there is one, the certificates and the texts. Returns the files' names.

    If a certificate there proves more than its successor, it stays with its game, and all names are new.
    """
    writers: dict[str, Callable[[Path], None]] = {"game.json": built.game.save}
    if built.matching is not None:
        pairs = built.game.name_matching(built.game.number_matching(built.matching))
        writers["matching.json"] = partial(write_whole, content=json.dumps(pairs) + "\n")
    home, must_stay = make_folder(folder), False
    for question, certificate in sorted(certificates.items(), key=lambda entry: entry[0] == "witness"):
        writers[name := f"{question}.cert.json"] = certificate.save
        must_stay = must_stay or proves_more(home / name, proof_rank(certificate))
    writers |= {name: partial(write_whole, content=text) for name, text in texts.items()}
    paths = [home / name for name in writers]
    if must_stay:
        paths = list(free_beside(paths).values())
    with trying_each() as attempt:
        for path, write in zip(paths, writers.values()):
            attempt(write, path)
    return [path.name for path in paths]


def save_mismatch(record: Confirmation, folder: FilePath) -> Path:
    """Write the instance beside its game and certificates. Returns the instance's file."""
    instance = record.instance
    if isinstance(instance, Instance):
        name, text = "instance" + instance.suffix, instance.to_text()
    else:
        name, text = "instance.txt", repr(instance) + "\n"
    return Path(folder, save(record.construction, record.certificates, folder, {name: text})[-1])
