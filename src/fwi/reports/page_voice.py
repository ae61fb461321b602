"""A language: its gettext catalogue, and how it writes numbers and dates."""

import gettext
import math
from datetime import datetime
from functools import cache
from pathlib import Path

from markupsafe import Markup, escape

from fwi.reports.page_languages import LANGUAGES

LOCALES = Path(__file__).with_name("locales")
DOMAIN = "fwi"


class CatalogueVoice:
    """The `Voice` that domains and templates speak with. Catalogues hold plain text, which is escaped too."""

    def __init__(self, language: str) -> None:
        self.language, self.translated = language, language != "en"
        self._catalogue = gettext.NullTranslations()
        if self.translated:
            self._catalogue = gettext.translation(DOMAIN, LOCALES, [language])
        # Translators: write this number as your language does. Every figure takes its two marks.
        pattern = str(self.gettext("1,234.5"))
        self._thousands, self._decimal = pattern[1], pattern[5]

    def gettext(self, message: str, /, **values: object) -> Markup:
        """The translation, with each `{name}` filled in. Given no values, the names are left for a script to fill."""
        return self._filled(self._catalogue.gettext(message), values)

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> Markup:
        """Like `gettext`, in the form that suits `count`."""
        return self._filled(self._catalogue.ngettext(singular, plural, count), values)

    def _filled(self, message: str, values: dict[str, object]) -> Markup:
        return escape(message).format(**{k: self._shown(v) for k, v in values.items()}) if values else escape(message)

    def _shown(self, value: object) -> str:
        if isinstance(value, int):
            return self.number(value)
        # Isolated, so that a user's right-to-left text cannot reorder the sentence around it.
        return value if isinstance(value, Markup) else Markup("<bdi>{}</bdi>").format(value)

    def number(self, count: int) -> Markup:
        """A whole number, with its digits grouped."""
        return escape(f"{count:,}".replace(",", self._thousands))

    def decimal(self, value: float, decimals: int = 0) -> Markup:
        """At least three significant digits, less any zeros at the end."""
        decimals = max(decimals, 2 - math.floor(math.log10(abs(value)))) if value else 0
        text = f"{value:.{decimals}f}"
        return escape((text.rstrip("0").rstrip(".") if decimals else text).replace(".", self._decimal))

    def percent(self, share: float) -> Markup:
        """A share as a percentage, never rounding a possibility to 0% or a doubt to 100%."""
        doubt = 100 * (1 - share)
        decimals = -math.floor(math.log10(doubt)) if 1e-7 < doubt < 0.1 else 0
        return self.gettext("{number}%", number=self.decimal(100 * share, decimals))

    @property
    def months(self) -> list[Markup]:
        """Their names, from January."""
        # Translators: the twelve months as they stand in a date, parted by spaces.
        months = self.gettext("January February March April May June July August September October November December")
        return months.split()

    def moment(self, time: datetime) -> Markup:
        """A time in UTC, to the minute."""
        parts = {"day": time.day, "month": self.months[time.month - 1], "year": escape(time.year)}
        words = self.gettext("{day} {month} {year}, {time} UTC", time=escape(f"{time:%H:%M}"), **parts)
        return Markup('<time datetime="{}">{}</time>').format(f"{time:%Y-%m-%dT%H:%M:%S}Z", words)

    def fact(self, name: str, value: int | str) -> Markup:
        """The value, marked so that verifiers compare it with the log."""
        shown = self.number(value) if isinstance(value, int) else value
        return Markup('<bdi data-fact="{}">{}</bdi>').format(name, shown)


@cache
def voice_of(language: str | None) -> CatalogueVoice:
    """English stands in for a language that this release lacks, since a log may name any."""
    return CatalogueVoice(language if language in LANGUAGES and language else "en")
