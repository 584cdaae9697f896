"""The catalogues are complete and sound. `python -m scripts.catalogues` brings them up to date."""

import gettext
import io
import pickle
import re
from functools import cache

import pytest
from babel.messages import Catalog
from babel.messages.mofile import write_mo

from converter.model import languages
from converter.model.languages import CATALOGUES, translations_for
from converter.model.messages import Audience, Message, Plural
from scripts import catalogues
from tests.support import TRANSLATED

source = cache(catalogues.extract)
catalogue = cache(catalogues.read)
in_each_language = pytest.mark.parametrize("language", TRANSLATED)


def pairs(language):
    """Each English text with its translation; of a plural, the last form."""
    messages = (each for each in catalogue(language) if each.id)
    return [(each.id[-1], each.string[-1]) if each.pluralizable else (each.id, each.string) for each in messages]


def test_each_language_has_a_catalogue_and_no_other_lies_there():
    assert sorted(path.stem for path in CATALOGUES.glob("*.po")) == TRANSLATED


@in_each_language
def test_it_is_up_to_date_complete_and_sound(language):
    assert catalogues.faults(catalogue(language), source()) == []


@pytest.mark.parametrize(
    ("english", "translation", "fault"),
    [
        ("{key} is empty", "", "not translated"),
        (("{count} row", "{count} rows"), ("{count} ligne", ""), "not translated"),
        ("{key} is empty", "{clé} est vide", "other placeholders"),
        ("{key} is empty", "est vide", "other placeholders"),
        ("{key} is empty", "{key} est vide }", "other placeholders"),
        ("{count:,} in all", "{count} en tout", "other placeholders"),
        (("{count} row", "{count} rows"), ("{count} ligne", "des lignes"), "other placeholders"),
        ("Remove %(name)s", "Retirer %(nom)s", "other placeholders"),
        ("Remove %(name)s", "Retirer 100 % de %(name)s", "other placeholders"),
        ("write 177.5", "écrivez 177,5", "177.5 must stay"),
        ("use --force", "utilisez --forcer-le", "--force must stay"),
        ('write unit = "gain"', 'écrivez unité = "gain"', 'unit = "gain" must stay'),
    ],
)
def test_the_check_finds(english, translation, fault):
    french = Catalog()
    french.add(english, translation, locations=[("a.html" if "%" in english else "a.py", 0)])
    (found,) = catalogues.faults(french, french)
    assert found.startswith(fault)


def test_the_check_finds_a_stale_catalogue():
    french, now = Catalog("fr"), Catalog()
    french.add("old", "vieux"), french.add("kept", "gardé", flags=["fuzzy"])
    now.add("new"), now.add("kept")
    assert catalogues.faults(french, now) == [
        "not in the catalogue: new",
        "no longer used: old",
        "marked as fuzzy: kept",
    ]


def test_a_new_language_begins_empty_and_shows_english_until_it_is_translated(tmp_path, monkeypatch):
    for module in (catalogues, languages):
        monkeypatch.setattr(module, "CATALOGUES", tmp_path)
    now = Catalog()
    now.add("File"), now.add("Result"), now.add("Order"), now.add(("{count} file", "{count} files"))
    polish = catalogues.update("pl", now)
    assert len(catalogues.faults(polish, now)) == 4
    polish["Result"].string, polish["Order"].string = "Wynik", "Rozkaz"
    polish["Order"].flags.add("fuzzy")
    polish["{count} file"].string = ("{count} plik", "{count} pliki", "{count} plików")
    catalogues.write("pl", polish)
    reader = Audience(languages.Catalogue("pl", "utf-8"))
    assert [Message(text).render(reader) for text in ("File", "Result", "Order")] == ["File", "Wynik", "Order"]
    files = [Plural("{count} file", "{count} files", count).render(reader) for count in (1, 22, 5)]
    assert files == ["1 plik", "22 pliki", "5 plików"]


@in_each_language
def test_it_is_read_as_gettext_reads_it_once_compiled(language):
    write_mo(compiled := io.BytesIO(), catalogue(language))
    theirs, ours = gettext.GNUTranslations(io.BytesIO(compiled.getvalue())), translations_for(language)

    def forms(translations, message):
        if message.pluralizable:
            return [translations.ngettext(*message.id, count) for count in (0, 1, 2)]
        return (
            translations.pgettext(message.context, message.id) if message.context else translations.gettext(message.id)
        )

    messages = [each for each in source() if each.id]
    assert [forms(ours, each) for each in messages] == [forms(theirs, each) for each in messages]
    assert pickle.loads(pickle.dumps(ours)).gettext("File") == ours.gettext("File") != "File"


@pytest.mark.parametrize(
    ("language", "shown"),
    [
        ("en", ["0 errors", "1 error", "1,500 errors"]),
        ("es", ["0 errores", "1 error", "1\xa0500 errores"]),
        ("fr", ["0 erreur", "1 erreur", "1\xa0500 erreurs"]),
    ],
)
def test_plurals_and_large_numbers(language, shown):
    reader = Audience(translations_for(language))
    assert [Plural("{count:,} error", "{count:,} errors", count).render(reader) for count in (0, 1, 1500)] == shown


def test_a_comma_in_a_value_stays_and_so_does_the_decimal_point():
    reader = Audience(translations_for("fr"))
    message = Message("{text} {km:,.2f} {mhz}", text="1,500", km=1234.5, mhz=177.5)
    assert message.render(reader) == "1,500 1\xa0234.50 177.5"


@pytest.mark.parametrize(
    ("english", "spanish", "french"),
    [
        ("allotment", "adjudicaci", "allotissement"),
        ("assignment", "asignaci", "assignation"),
        ("effective (antenna )?height", "alturas? efectivas?", "hauteurs? équivalentes?"),
        ("attenuation", "atenuaci", "affaiblissement"),
        ("azimuth", "acimut", "azimut"),
        ("planning area", "zona de planificación", "zone de planification"),
    ],
)
def test_itus_words_are_used(english, spanish, french):
    for language, term in (("es", spanish), ("fr", french)):
        about_it = [theirs for ours, theirs in pairs(language) if re.search(rf"(?i)(?<![{{(]){english}", ours)]
        assert about_it and [text for text in about_it if not re.search(term, text, re.IGNORECASE)] == []


@in_each_language
def test_a_message_names_a_control_as_the_page_labels_it(language):
    on_the_page = [each for each in catalogue(language) if any(".html" in file for file, _ in each.locations)]
    labels = {each.id: each.string for each in on_the_page if not each.pluralizable and each.id[0].isupper()}
    naming = [(labels[label], theirs) for ours, theirs in pairs(language) for label in labels if f'"{label}"' in ours]
    assert len(naming) > 5
    assert [theirs for label, theirs in naming if label not in theirs] == []


@in_each_language
def test_it_adds_no_letter_that_a_western_windows_console_lacks(language):
    added = {letter for ours, theirs in pairs(language) for letter in theirs if letter not in ours}
    assert [letter for letter in added if not letter.encode("cp850", "ignore")] == []


def test_punctuation():
    assert [text for _, text in pairs("fr") if re.search(r"\w ?[;?!](\s|$)|\w :|« | »", text)] == []
    assert [text for _, text in pairs("es") if re.search(r"[\w}]\?(\s|$)", text) and "¿" not in text] == []
