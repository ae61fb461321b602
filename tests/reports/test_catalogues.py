"""The gettext catalogues against the sentences in the source."""

import gettext
import re
from pathlib import Path

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.frontend import parse_mapping_cfg
from babel.messages.pofile import read_po

import fwi
from fwi.reports.page_assets import STATIC
from fwi.reports.page_languages import LANGUAGES
from fwi.reports.page_rendering import checker_html
from fwi.reports.page_voice import DOMAIN, LOCALES


@pytest.fixture(scope="module")
def sentences():
    with (LOCALES / "babel.cfg").open() as file:
        methods, options = parse_mapping_cfg(file)
    found = extract_from_dir(Path(fwi.__file__).parent, methods, options, DEFAULT_KEYWORDS | {"say": None})
    return {message for _, _, message, _, _ in found}


def forms(message):
    return [message] if isinstance(message, str) else list(message)


def test_each_catalogue_is_a_listed_language():
    assert {path.parents[1].name for path in LOCALES.rglob("*.po")} == set(LANGUAGES) - {"en"}


@pytest.mark.parametrize("language", list(LANGUAGES)[1:])
def test_a_catalogue_is_complete_has_the_same_placeholders_and_is_compiled(language, sentences):
    with (LOCALES / language / "LC_MESSAGES" / f"{DOMAIN}.po").open(encoding="utf-8") as file:
        catalogue = read_po(file, abort_invalid=True)
    compiled, messages = gettext.translation(DOMAIN, LOCALES, [language]), [each for each in catalogue if each.id]
    assert {message.id for message in messages} == sentences
    for message in messages:
        for form in forms(message.string):
            assert form and not message.fuzzy, message.id
            assert sorted(re.findall(r"{\w*}?|}", form)) == sorted(re.findall(r"{\w*}", forms(message.id)[0]))
        if message.pluralizable:
            assert {compiled.ngettext(*message.id, count) for count in range(200)} == set(message.string)
        else:
            assert compiled.gettext(message.id) == message.string, "run pybabel compile"
    assert re.fullmatch(r"1\D234[.,]5", compiled.gettext("1,234.5"))
    assert len(compiled.gettext(next(each for each in sentences if "January" in each)).split()) == 12


def test_every_topic_of_the_verifier_has_words():
    scope = re.search(r"function scopeOf.*?\n}", (STATIC / "verifier/verify.js").read_text(encoding="utf-8"), re.S)[0]
    topics = set(re.findall(r'^    "?([\w-]+)"?: ', scope, re.M))
    assert "chain" in topics and topics <= set(re.findall(r'data-word="([\w-]+)"', checker_html()))
