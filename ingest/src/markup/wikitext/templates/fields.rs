//! What the names and values of a template's arguments say: which of them a reader sees, how they
//! are labelled, and whether together they make a citation or a box of navigation.

use super::arguments::{Argument, Arguments};
use crate::markup::scan::{KEY_BYTES, key};
use crate::markup::wikitext::cursor::Cursor;
use crate::markup::wikitext::files::{is_file_name, pixels};

/// Whether a template is laid out as infoboxes are in every language: a named argument to a line.
pub(super) fn has_infobox_shape(arguments: Cursor) -> bool {
    let is_field = |part: &Cursor| {
        part.plain().contains('=')
            && part
                .plain_tail()
                .trim_end_matches(' ')
                .ends_with(['\n', '\r'])
    };
    arguments.split(b'|').filter(is_field).nth(3).is_some()
}

/// Whether an argument's name says that it is about the box, and not about its subject.
fn is_layout(name: &str) -> bool {
    let buffer = &mut [0; KEY_BYTES];
    let (name, number) = numbered(key(name, buffer));
    if name.ends_with("caption") {
        return false;
    }
    let (first, rest) = name.split_once(' ').unwrap_or((name, ""));
    let last = name.rsplit([' ', '-']).next().unwrap_or_default();
    let of_picture = || {
        let pictures = [
            "image", "img", "logo", "map", "flag", "seal", "sign", "photo", "coord", "box",
            "shield",
        ];
        rest.is_empty() && last != "type" && last != "height"
            || pictures.iter().any(|it| name.contains(it))
    };
    let is_angle = name
        .rsplit(' ')
        .nth(1)
        .is_some_and(|it| matches!(it, "lat" | "long" | "lon"));
    match last {
        "alt" | "align" | "upright" | "background" | "float" | "padding" | "border" | "embed"
        | "child" | "ref" | "refs" | "collapsed" | "collapsible" | "imagesize" | "mapsize"
        | "landscape" | "bgcolor" | "bgcolour" | "textcolor" | "latd" | "latm" | "lats"
        | "latns" | "longd" | "longm" | "longs" | "longew" | "pref" | "display"
        | "suppressfields" | "headerstyle" | "bodystyle" | "titlestyle" | "labelstyle"
        | "datastyle" | "abovestyle" | "bodyclass" | "showflag" | "lang" | "style" | "class"
        | "zoom" | "lat" | "latitude" | "longitude" | "lastedit" | "wikidata" | "commons"
        | "wikipedia" | "wikipédia" | "wikisource" | "wiktionary" | "wikiquote" | "wikinews"
        | "wikivoyage" | "wikibooks" | "wikispecies" | "charte" | "taille" | "tamanho"
        | "alfinete" | "画像サイズ" => true,
        "long" | "lon" | "url" | "image" | "icon" => rest.is_empty(),
        "size" | "width" | "height" | "scale" | "type" | "link" => of_picture(),
        // The colours of a chart's series.
        "color" | "colour" => !number.is_empty(),
        "name" => false,
        _ if first == "coordinates" => !rest.is_empty(),
        _ => is_angle || name == "mise à jour" || matches!(first, "pushpin" | "mapframe" | "lien"),
    }
}

/// Whether a value is a file, a size, a switch, a colour or a style.
pub(super) fn is_setting(value: &str) -> bool {
    let switches = [
        "yes", "no", "y", "n", "on", "off", "true", "false", "left", "right", "center", "none",
        "auto",
    ];
    let colour = |digits: &str| {
        matches!(digits.len(), 3 | 6) && digits.bytes().all(|b| b.is_ascii_hexdigit())
    };
    switches.iter().any(|it| it.eq_ignore_ascii_case(value))
        || value.strip_prefix('#').is_some_and(colour)
        || value.starts_with("http")
        || matches!(value, "-" | "–" | "—" | "?" | "non défini")
        || is_file_name(value)
        || pixels(value).is_some()
        || value
            .strip_suffix("em")
            .is_some_and(|it| it.parse::<f32>().is_ok())
        || value.starts_with("background:")
        || value.contains('_') && !value.contains(' ')
        || value.ends_with(';') && value.contains(':')
}

/// The letters of a name such as `title12`, and its number.
pub(super) fn numbered(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether an argument, named in lower case, is about the upkeep of the page or points elsewhere.
fn is_housekeeping(name: &str) -> bool {
    matches!(
        name,
        "date"
            | "data"
            | "fecha"
            | "datum"
            | "reason"
            | "raison"
            | "motivo"
            | "grund"
            | "talk"
            | "discuss"
            | "section"
            | "bot"
            | "small"
            | "id"
            | "page"
            | "otherpage"
            | "for"
            | "from"
    )
}

/// Whether a value is a sentence or more. Some scripts have no spaces, and three bytes to a letter.
pub(super) fn is_prose(value: &str) -> bool {
    value.len() >= 24 && value.ends_with(['.', '!', '?', '。', '"', '”', '»']) || value.len() >= 100
}

/// Whether a reader sees the argument's value.
pub(super) fn is_shown(argument: &Argument) -> bool {
    let Argument { name, value, .. } = argument;
    let text = value.plain();
    if (value.is_plain() || is_file_name(text)) && is_setting(text) {
        // A switch is written in lower case, and an answer with a capital. An address is shown
        // unless it is the target of a link.
        let is_site = text.starts_with("http") && !is_file_name(text) && {
            let buffer = &mut [0; KEY_BYTES];
            let name = key(name, buffer);
            ["site", "web", "homepage"]
                .iter()
                .any(|it| name.contains(it))
        };
        let is_answer = matches!(text, "Yes" | "No" | "None") && !name.is_empty();
        return (is_site || is_answer) && !is_layout(name);
    }
    // With a unit, a size is the subject's and not the picture's.
    matches!(*name, "size" | "width" | "scale") && text.contains(' ') || !is_layout(name)
}

/// The arguments that make an unknown template worth showing.
pub(super) fn content<'a>(arguments: &Arguments<'a>) -> impl Iterator<Item = Argument<'a>> {
    let all = arguments.all().iter().copied();
    all.filter(|it| is_shown(it) && !is_housekeeping(key(it.name, &mut [0; KEY_BYTES])))
}

fn count_named(arguments: &Arguments, test: impl Fn(&str) -> bool) -> usize {
    let passes = |it: &&Argument| test(numbered(key(it.name, &mut [0; KEY_BYTES])).0);
    arguments.all().iter().filter(passes).count()
}

/// Whether the argument is the name of what its template describes.
pub(super) fn is_name(argument: &Argument) -> bool {
    matches!(
        argument.name,
        "name" | "nom" | "nome" | "nombre" | "Name" | "имя"
    )
}

pub(super) fn is_navigation(arguments: &Arguments) -> bool {
    count_named(arguments, |name| {
        matches!(
            name,
            "list" | "liste" | "lista" | "список" | "portal" | "listclass" | "navbar"
        )
    }) > 0
        && arguments.all().iter().any(|it| it.name.ends_with('1'))
}

pub(super) fn is_citation(arguments: &Arguments) -> bool {
    let sure = |name: &str| {
        matches!(
            name,
            "p" | "pp"
                | "last"
                | "accessdate"
                | "access-date"
                | "archive-url"
                | "archiveurl"
                | "wstitle"
                | "doi"
                | "consulté le"
                | "acessodata"
                | "fechaacceso"
                | "abruf"
                | "zugriff"
                | "заглавие"
                | "périodique"
        )
    };
    let likely = |name: &str| {
        matches!(
            name,
            "isbn"
                | "publisher"
                | "journal"
                | "volume"
                | "pages"
                | "author"
                | "éditeur"
                | "auteur"
                | "editora"
                | "editorial"
                | "verlag"
                | "autor"
                | "title"
                | "titre"
                | "titel"
                | "título"
                | "titulo"
        )
    };
    // `p` is also short for much else, and marks a citation only beside an author's name.
    let only_page = count_named(arguments, |name| name == "p") == 1 && arguments.get("1").is_none();
    count_named(arguments, sure) > usize::from(only_page) || count_named(arguments, likely) >= 3
}

/// Writes an argument's name as a label: `largest_city2` and `LargestCity` give `Largest city`.
/// Names that say nothing of their value give none.
pub(super) fn label(name: &str, into: &mut String) {
    into.clear();
    let stem = match numbered(name).0 {
        "" => name,
        stem if name.len() - stem.len() > 2 || stem.ends_with("km") || stem.ends_with('-') => name,
        stem => stem,
    };
    let mut previous = ' ';
    for letter in stem.chars().take(KEY_BYTES) {
        let is_gap = letter == '_' || letter.is_whitespace();
        if previous != ' ' && (is_gap || letter.is_uppercase() && previous.is_lowercase()) {
            into.push(' ');
        }
        match letter {
            _ if is_gap => {}
            _ if into.is_empty() => into.extend(letter.to_uppercase()),
            _ if previous.is_lowercase() => into.extend(letter.to_lowercase()),
            _ => into.push(letter),
        }
        previous = if is_gap { ' ' } else { letter };
    }
    into.truncate(into.trim_end().len());
    let is_generic = matches!(
        &**into,
        "Content"
            | "Text"
            | "Texte"
            | "Texto"
            | "Description"
            | "Data"
            | "Header"
            | "Above"
            | "Below"
            | "Footnotes"
            | "Module"
            | "Alt"
            | "Col"
            | "Bars"
            | "Beschreibung"
    );
    let is_caption =
        into.ends_with("aption") || into.ends_with("egenda") || into.starts_with("Légende");
    if is_generic || is_caption || into.contains(['{', '<', '[']) {
        into.clear();
    }
}

/// The words that mark an argument as a label, each with the word that marks its value.
/// They end the name in English and Portuguese, and start it in French.
const LABEL_WORDS: [(&str, &[&str]); 9] = [
    ("type", &["name", "date"]),
    ("name", &["info"]),
    ("title", &["name", "date"]),
    ("label", &["data", "value", ""]),
    ("event", &["date"]),
    ("tipo", &["nome"]),
    ("título", &["nome", "data"]),
    ("titre", &["nom", ""]),
    ("nom", &["sièges"]),
];

/// The name without `word` at one of its ends. A name that is only the word gives the empty stem.
fn stem<'a>(name: &'a str, word: &str) -> Option<&'a str> {
    let stem = name
        .strip_suffix(word)
        .or_else(|| name.strip_prefix(word))?;
    Some(stem.trim_matches(['_', ' ']))
}

/// Finds the value that an argument is the label of, as `leader_title1` is of `leader_name1`.
/// Labels often come in a run before their values, so it looks a little way ahead.
pub(super) fn labelled_by(name: &str, later: &[Option<Argument>]) -> Option<usize> {
    let (name, number) = numbered(name);
    let (subject, values) = LABEL_WORDS.iter().find_map(|(word, values)| {
        let subject = stem(name, word).filter(|it| !it.is_empty() || *word == "label")?;
        Some((subject, values))
    })?;
    later.iter().take(8).position(|argument| {
        argument.is_some_and(|argument| {
            let (name, same) = numbered(argument.name);
            same == number
                && !name.is_empty()
                && values.iter().any(|word| stem(name, word) == Some(subject))
        })
    })
}
