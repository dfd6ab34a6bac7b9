//! Lines, inline markup, links, tables and tags.

use super::{reads, reads_on, site};

#[test]
fn paragraphs_and_items_are_lines() {
    reads(&[
        ("one\ntwo\n\n\n\nthree", "one two\nthree"),
        (
            "one\r\ntwo\r\n\r\n== H ==\r\nthree\r\n",
            "one two\n\n== H ==\nthree",
        ),
        (
            "Kinds:\n* oak\n*# ash\n; elm\n: tall\nDone.",
            "Kinds:\noak\nash\nelm\ntall\nDone.",
        ),
        ("one\n<!-- c -->\ntwo\n<!-- c -->* three", "one two\nthree"),
        ("one\n----\ntwo  \t three", "one\ntwo three"),
        ("Run\n make all\nthen wait.", "Run\nmake all\nthen wait."),
    ]);
}

#[test]
fn headings_keep_their_level_unless_their_section_is_empty() {
    reads(&[
        (
            "a\n==''B'' [[c]]== <!-- x -->\nd\n===E===\nf",
            "a\n\n== B c ==\nd\n\n=== E ===\nf",
        ),
        (
            "a\n==B==\n===C===\n===D===\ne",
            "a\n\n== B ==\n\n=== D ===\ne",
        ),
        (
            "a\n==Notes==\n{{reflist}}\n===More===\n* {{cite web|title=T}}.\n",
            "a",
        ),
        ("=Top=\na", "== Top ==\na"),
        ("a\n= 3", "a = 3"),
    ]);
}

#[test]
fn the_lead_comes_before_boxes_captions_and_notes() {
    reads(&[
        (
            "{{Infobox lake|area=9 ha}}\nA lake.\n\nDeep.\n==Fish==\nPike.",
            "A lake.\nDeep.\n\nArea: 9 ha\n\n== Fish ==\nPike.",
        ),
        ("A [[File:a.png|thumb|Shore]] lake.", "A lake.\n\nShore"),
        ("{|\n|box\n|}\nA lake.", "A lake.\n\nbox"),
        (
            ":''For the town, see Mere.''\nA lake.",
            "A lake.\n\nFor the town, see Mere.",
        ),
        (
            "==A==\nb [[File:a.png|thumb|Shore]] c.\n\nd",
            "== A ==\nb c.\nShore\nd",
        ),
    ]);
}

#[test]
fn emphasis_goes_and_apostrophes_stay() {
    reads(&[
        ("'''''a''''' ''b'' '''c''' d's", "a b c d's"),
        ("''Vasa'''s keel", "Vasa's keel"),
        ("l'''eau'' est", "l'eau est"),
        ("un'''tie'''d ''''x''''", "untied 'x'"),
    ]);
}

#[test]
fn entities_are_decoded_once() {
    reads(&[
        (
            "A&amp;B &amp;lt; &eacute;&#233;&#xE9; 1&#150;2",
            "A&B &lt; ééé 1–2",
        ),
        (
            "9&nbsp;m 8\u{a0}m co&shy;op Q&A &bogus; &#xD800; ±1",
            "9 m 8 m coop Q&A &bogus; &#xD800; ±1",
        ),
        (
            "&notin; &notit; &not#; &copy &; &semi;",
            "∉ &notit; &not#; &copy &; ;",
        ),
    ]);
}

#[test]
fn links_show_their_labels() {
    reads(&[
        (
            "[[reed]]s by [[Mere (lake)|the ''lake'']], [[Mere (town)|]]",
            "reeds by the lake, Mere",
        ),
        (
            "[[:Category:Lakes]] [[:de:See|See]] [[wikt:tarn]][[de:See]]",
            "Category:Lakes See tarn",
        ),
        ("[[Alien: Isolation]]", "Alien: Isolation"),
        (
            "a [https://example.org/x the ''map''] b [//example.org], c [sic]",
            "a the map b, c [sic]",
        ),
    ]);
}

#[test]
fn files_show_only_their_captions() {
    reads(&[
        (
            "[[Image:a.jpg|A [[b|c]] [http://example.org d]|upright=1.2|alt=E|90x90px|left]]",
            "A c d",
        ),
        (
            "[[File:a.jpg|thumb|See [http://example.org d]]] e",
            "e\n\nSee d",
        ),
        (
            "[[File:flag.svg|20px|Flag]] Peru [[File:a.jpg|thumb]]",
            "Peru",
        ),
        (
            "<gallery mode=packed>\nFile:a.jpg|One [[b|c]]\nd.png\ne.png|alt=x|Two\n</gallery>",
            "One c\nTwo",
        ),
        ("[[Bestand:a.jpg|miniatuur|Meer]]", "Meer"),
    ]);
}

#[test]
fn a_row_is_a_line_of_cells() {
    reads(&[
        (
            "{| border=1\n|+ align=top | Catch\n|- class=x\n!Fish!!scope=col|Mass\n|-\n|[[a|pike]]\n| width=9 | 4<br>kg\n|}\nEnd",
            "End\n\nCatch\nFish\tMass\npike\t4 kg",
        ),
        (
            "{|\n| colspan=\"2\" {{n/a}} || style=\"color:{{x}}\" | b\n|}",
            "N/A\t\tb",
        ),
        ("{{opener}}\n|-\n| a || b\n|-\n| c\n|}", "a\tb\nc"),
        (
            "<table><tr><td>a<td>b</td></tr><tr><th>c</th></tr></table>",
            "a\tb\nc",
        ),
        ("{|\n|<span style=\"display:none\">007</span>7\n|}", "7"),
        ("a || b !! c", "a || b !! c"),
    ]);
}

#[test]
fn empty_and_spanned_cells_keep_their_columns() {
    reads(&[
        (
            "{|\n!a!!b!!c\n|-\n| || ||d\n|-\n|e|| ||f\n|}",
            "a\tb\tc\n\t\td\ne\t\tf",
        ),
        (
            "{|\n|rowspan=2|a||colspan=2|b||rowspan=\"2\"|c\n|-\n|d||e\n|-\n|f||g\n|}",
            "a\tb\t\tc\na\td\te\tc\nf\tg",
        ),
    ]);
}

#[test]
fn the_tags_of_extensions_give_their_prose_or_nothing() {
    reads(&[
        (
            "<tabber>\nDay=Calm.\n|-|\nNight=Wild.\n</tabber>",
            "Day\nCalm.\nNight\nWild.",
        ),
        (
            "a <pages index=b.djvu from=1 /> <youtube>xyz</youtube> c",
            "a c",
        ),
        (
            "<spoiler>It sinks.</spoiler> <clip width=3>xyz</clip>",
            "It sinks.",
        ),
        ("a{{#tag:ref|b}} {{#tag:nowiki|[[c]]}}", "a [[c]]"),
    ]);
}

#[test]
fn tags_govern_their_content() {
    reads(&[
        (
            "a<REF group=n>b {{c}}</REF>, d<ref name=e/>.<references/>",
            "a, d.",
        ),
        (
            "H<sub>2</sub>O, 10<sup>6</sup> m<sup>3</sup><BR/>next",
            "H2O, 10^6 m3\nnext",
        ),
        ("<nowiki>[[a]] ''b'' &lt;</nowiki>", "[[a]] ''b'' <"),
        (
            "<source lang=c>\nif (a[i]) {\n  b;\n</source>",
            "if (a[i]) {\nb;",
        ),
        (
            "<poem>\none\ntwo\n</poem>\nthree\nfour",
            "one\ntwo\nthree four",
        ),
        (
            "a<timeline>b</timeline><includeonly>c</includeonly> <noinclude>d</noinclude>",
            "a d",
        ),
        ("List<Item> if x<b and\n\ny>2", "List<Item> if x<b and\ny>2"),
        ("__TOC__a __init__ __FILE__", "a __init__ __FILE__"),
        (
            r"so <math>\frac{a+b}{2} \le \sqrt{\pi r^{2}}</math> holds",
            "so (a+b)/2 ≤ √(π r^2) holds",
        ),
    ]);
}

#[test]
fn punctuation_goes_with_what_it_framed() {
    reads(&[
        ("Mere ({{IPAc-en|m}}; {{respell|M}}) is", "Mere is"),
        (
            "Mere ({{IPAc-en|m}} or {{IPAc-en|n}}; born 1900) is",
            "Mere (born 1900) is",
        ),
        (
            "Mere (French: {{IPA-fr|m}}; 1900, {{x}}) is",
            "Mere (1900) is",
        ),
        ("Mere ({{x}} a lake) {{y}}, is {{z}}.", "Mere (a lake), is."),
        (
            "湖（{{x}}、みずうみ）と池（{{x}}）は",
            "湖（みずうみ）と池は",
        ),
        (
            "call f() or g( ), as {{x}} .NET does",
            "call f() or g( ), as .NET does",
        ),
    ]);
}

#[test]
fn a_space_that_the_author_set_before_a_colon_outlasts_a_footnote() {
    reads(&[
        (
            "deux lacs<ref>a</ref> : un grand{{cn}} ; un petit",
            "deux lacs : un grand ; un petit",
        ),
        (
            "two lakes {{cn}}: one<ref>a</ref> , or ({{x}} ; none)",
            "two lakes: one, or (none)",
        ),
    ]);
}

#[test]
fn a_link_for_the_sidebar_gives_nothing() {
    reads(&[
        ("a\n\n[[wikipedia:Fen]]\n[[Wikipedia:Bog]]", "a"),
        (
            "a\n[[Wikipedia:Fen]] b\n[[Wikipedia:Bog|c]]",
            "a Wikipedia:Fen b c",
        ),
    ]);
}

#[test]
fn one_script_variant_is_chosen() {
    reads_on(
        &site("zh", &[]),
        &[
            (
                "-{zh-hans:软件; zh-hant:軟體;}-和-{面}--{}--{H|zh-cn:a;zh-tw:b}-",
                "软件和面",
            ),
            ("-{A|zh-cn:[[湖]];zh-tw:[[池]]}- a-{b", "湖 a-{b"),
        ],
    );
}
