"""The files that a command is asked to write."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from certcore.cli.screen import note
from certcore.formats.text.source import altruists_beside, players_beside
from certcore.model.game import Game
from certcore.support.errors import InputError
from certcore.support.file_writing import require_writable
from certcore.support.plurals import counted
from certcore.support.system.file_names import refuse_reserved
from certcore.support.system.host import fold_case


def refuse_bad_outputs(outputs: Iterable[Path | None], sources: Iterable[Path | None] = ()) -> None:
    """Refuse, before a long run, what could only fail after it or would destroy another file of the run."""
    read = list(filter(None, sources))
    read += filter(None, [find(path) for path in read for find in (players_beside, altruists_beside)])
    taken = set(map(_identity, read))
    for path in filter(None, outputs):
        if str(path) == "-":
            raise InputError("'-' does not stand for standard output here. Name a file, or /dev/stdout.")
        require_writable(path)
        if _identity(path) in taken and (os.path.isfile(path) or not os.path.exists(path)):
            raise InputError(f"{path}: this command already reads or writes that file. Choose another name.")
        taken.add(_identity(path))


def not_written(path: Path) -> str:
    """The end of a sentence. An older file of that name must not pass for this run's."""
    return f"{path} was not written." + " The file of that name is not from this run." * os.path.isfile(path)


def warn_if_unwritable(folder: Path, finding: str) -> None:
    """For a folder that is made only if a run finds something. Most runs do not, so they go ahead."""
    path = folder / "game.json"
    try:
        refuse_reserved(folder)
        require_writable(next((p for p in (path, *path.parents) if os.path.lexists(p.parent)), path))
    except InputError as error:
        note(f"Warning: {finding} could not be saved in {folder}. {error}")


def _identity(path: Path) -> object:
    """The same for every name of one file, also where letter case is ignored."""
    with suppress(OSError):
        if (found := path.stat()).st_ino:
            return found.st_dev, found.st_ino
    with suppress(OSError):  # Windows cannot resolve a device
        path = Path(os.path.realpath(path))
    return fold_case(str(path))


def save_game(game: Game, path: Path) -> None:
    """Write a game file and say what it holds."""
    game.save(path)
    sizes = [(len(game.names), "player"), (game.pair_count, "pair")]
    if game.two_way:
        sizes.append((len(game.weights), "edge"))
    else:
        sizes += [(len(game.altruists), "altruist"), (sum(map(len, game.gives_to)), "arc")]
    note(f"Wrote {path}: {', '.join(counted(*size) for size in sizes)}.")
