"""What `verify` and `solve` return: a certificate that can save, show and explain itself."""

from dataclasses import dataclass, field, fields

from certcore.explain.receipts import Receipts
from certcore.explain.standing import opinions_of, save_unless_proved, standing_of
from certcore.model.certificate import Certificate
from certcore.support.errors import InvalidCertificate
from certcore.support.file_reading import FilePath


@dataclass(frozen=True, repr=False)
class Result(Certificate):
    """A certificate, with what is known about the run that made it.

    The fields below record that run. What is displayed does not rest on them, but on the present contents.
    """

    engine: str = ""
    certified: bool = False  # the checker has confirmed the whole answer
    theorems: tuple[str, ...] = field(default=(), repr=False)  # what the checker relied on
    cross_check: dict[str, str] | None = None
    # By encoding and claim, what was confirmed and what was not.
    cross_check_claims: dict[str, dict[str, str]] | None = field(default=None, repr=False, kw_only=True)
    receipts: Receipts = field(default_factory=Receipts, repr=False, compare=False, kw_only=True)

    @property
    def exit_status(self) -> int:
        """What the command exits with: 0 for a yes, 1 for a no, and 3 if time ran out."""
        return 3 if self.cut_short else 0 if self.answer in ("in-core", "found") else 1

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def __repr__(self) -> str:
        shown = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        try:
            shown["certified"] = self.certified and standing_of(self).certified
        except InvalidCertificate:
            shown["certified"] = False
        shown["cross_check"] = opinions_of(self)
        return f"{type(self).__qualname__}({', '.join(f'{key}={value!r}' for key, value in shown.items())})"

    def save(self, path: FilePath) -> None:
        """Write a certificate file, whole or not at all.

        A certificate that proves more is not replaced. This one is then saved beside it, under a name that
        the InputError gives.
        """
        save_unless_proved(self, path)

    def save_report(
        self,
        path: FilePath,
        certificate_path: FilePath | None = None,
        *,
        anonymous: bool = False,
        for_player: str | None = None,
    ) -> None:
        """Write a page that explains the answer, and names the saved certificate if there is one.

        An `anonymous` page has no id of any person, and one `for_player` has only that player's.
        Raises InvalidCertificate if the result has been changed so that the checker rejects it.
        """
        from certcore.explain.report.certificate_page import write_page
        from certcore.explain.report.labels import Audience

        write_page(self, path, certificate_path, audience=Audience.of(self.game, anonymous, for_player))

    def draw(self) -> str:
        """The answer with the report's drawings, as HTML that a notebook shows. Checks as `save_report`."""
        from certcore.explain.report.certificate_page import Fragment, summary_html

        return Fragment(summary_html(self, drawn=True))

    def _repr_html_(self) -> str:
        from certcore.explain.report.certificate_page import summary_html

        return summary_html(self)
