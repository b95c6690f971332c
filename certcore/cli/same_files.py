"""`check --game` and `check --plan`: reading those files as each certificate needs them."""

from functools import partial
from pathlib import Path

from certcore.checker.same_inputs import (
    AnyCertificate,
    properties_read_by,
    require_same_game,
    require_same_plan,
)
from certcore.cli.inputs import Reader
from certcore.formats.account import InDoubt
from certcore.formats.plans.plan_file import read_plan
from certcore.model.game import Game, NamedExchange
from certcore.support.errors import InputError

Read = tuple[Game, list[list[NamedExchange] | None]]


class SameFiles:
    """A `Compare` for the checker. A file that cannot be read ends the command."""

    def __init__(self, reader: Reader, game: Path | None, plan: Path | None) -> None:
        self._reader, self._game, self._plan = reader, game, plan
        self._read: dict[str, Read] = {}  # by the rules and the properties that a certificate has

    def __call__(self, certificate: AnyCertificate) -> list[str]:
        plan = None
        if self._game is not None:
            game, [plan] = self._game_and_plan(self._game, certificate)
            require_same_game(certificate, game)
        elif self._plan is not None:
            with self._reader.run() as account:
                try:
                    plan = read_plan(self._plan, certificate.game, account)
                except InputError as error:
                    raise InputError(
                        f"{error} If the file is right, the certificate is about another plan."
                    ) from None
        if plan is not None:
            require_same_plan(certificate, plan)
        return [str(path) for path in (self._game, self._plan) if path]

    def _game_and_plan(self, path: Path, certificate: AnyCertificate) -> Read:
        rules, properties = certificate.game.rules, sorted(properties_read_by(certificate)[1])
        if (key := repr((rules, properties))) not in self._read:
            read = partial(self._reader.game_and_plans, path, self._plan, properties=properties)
            try:
                self._read[key] = read(presumed=rules)
            except InDoubt:
                raise
            except InputError as error:
                try:  # if the pool cannot have those rules, then the certificate is about another
                    self._read[key] = read()
                except InputError:
                    raise error from None
        return self._read[key]
