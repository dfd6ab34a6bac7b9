//! Templates that carry words, and those that do not.

use index_core::Site;

use super::{reads, reads_on, site};

#[test]
fn measures_and_numbers_are_kept() {
    reads(&[
        (
            "{{Convert|1500|m|ft|abbr=on}}, {{cvt|3|to|5|C|F}}",
            "1,500 m, 3 to 5 °C",
        ),
        (
            "{{convert|5|ft|9|in|m|2}}, {{convert|2|e6acre|0}}",
            "5 ft 9 in, 2 million acres",
        ),
        (
            "2{{frac|1|4}}, {{frac|3}}, {{formatnum:1234567.25}}",
            "2 1/4, 1/3, 1,234,567.25",
        ),
        (
            "{{val|6.02|e=23|u=mol}} for {{US$|4}}",
            "6.02×10^23 mol for US$4",
        ),
        (
            "£5 (equivalent to £{{inflation|UK|5|1900}} in {{CURRENTYEAR}}), paid",
            "£5, paid",
        ),
    ]);
}

#[test]
fn plain_arithmetic_is_worked_out() {
    reads(&[
        (
            "{{#expr: 3236 / 285 round 1}} {{#expr:0.1+0.2}} {{#expr: 9-2-3*(1 - -1)}}",
            "11.4 0.3 1",
        ),
        (
            "a {{#expr:1/0}}{{#expr:2 +}}{{#expr:(2}}{{#expr:{{x}}*2}}{{#expr:2 mod 2}}.",
            "a.",
        ),
    ]);
}

#[test]
fn dates_are_written_as_the_page_and_its_language_ask() {
    let born = "{{birth date and age|1901|02|3}}";
    reads(&[
        (born, "February 3, 1901"),
        (
            "{{Use dmy dates}}{{start date|1901|2|3}}",
            "3 February 1901",
        ),
        (
            "{{death year and age|1980|1901}}; {{as of|2001|May|lc=y}}",
            "1980; as of May 2001",
        ),
    ]);
    reads_on(&site("ja", &[]), &[(born, "1901年2月3日")]);
    reads_on(&site("de", &[]), &[(born, "1901-02-03")]);
}

#[test]
fn names_and_wrappers_are_kept() {
    reads(&[
        (
            "{{lang-de|See}}, {{langx|fr|lac}}, {{lang|it|lago}}",
            "German: See, French: lac, lago",
        ),
        (
            "{{nihongo|Lake|湖|mizuumi}} {{nihongo||池|ike}}",
            "Lake (湖, mizuumi) (池, ike)",
        ),
        ("{{Template:Nowrap|1=a = {{small|[[b|c]]}}}}", "a = c"),
        (
            "{{ill|Seen|de|lt=lakes}} of {{LIT}}, {{lit|pools}}",
            "lakes of Lithuania, lit. 'pools'",
        ),
        (
            "{{HMS|Eel|1901}}{{snd}}{{ushr|OH|2}}",
            "HMS Eel – Ohio's 2nd congressional district",
        ),
        ("{{PAGENAME}} {{{1|pond}}}{{{2}}}", "Mere pond"),
        (
            "He said{{quote|text=Row.|author=Noah}}and left.",
            "He said\nRow.\n— Noah\nand left.",
        ),
        ("a {{#if:x|y}}{{DEFAULTSORT:z}}{{cn|date=May}} b", "a b"),
    ]);
}

#[test]
fn infoboxes_give_labelled_values_and_no_settings() {
    reads(&[
        (
            "{{Infobox lake\n|image=a.JPG\n|image_size=90\n|alt=Blue\n|caption=At dawn\n|long_name=Great Mere\n|depth=<!-- m -->\n|frozen=yes\n|fish={{hlist|pike|eel}}\n|towns={{plainlist|\n* Ely\n* Diss}}\n|birds={{flatlist|\n* coot\n* tern\n}}\n}}",
            "At dawn\nLong name: Great Mere\nFish: pike, eel\nTowns: Ely, Diss\nBirds: coot, tern",
        ),
        (
            "{{Järvi\n|a=1\n|b=2\n|c=3\n|d=4\n}}Lampi.",
            "Lampi.\n\nA: 1\nB: 2\nC: 3\nD: 4",
        ),
        ("{{Navbox\n|a=1\n|b=2\n|c=3\n|d=4\n}}Pond.", "Pond."),
    ]);
}

#[test]
fn a_field_may_hold_the_label_of_another() {
    reads(&[
        (
            "{{Infobox town|leader_title=Mayor|leader_title1=Clerk|leader_name=Ash|leader_name1=Elm|title=Ely}}",
            "Mayor: Ash\nClerk: Elm\nTitle: Ely",
        ),
        (
            "{{Infobox ville|titre_chef=Maire|nom_chef=Orme}}",
            "Maire: Orme",
        ),
        (
            "{{Infobox item|MaxStack=9|tradeable=Yes|size=2 cm}}",
            "Max stack: 9\nTradeable: Yes\nSize: 2 cm",
        ),
    ]);
}

#[test]
fn an_unknown_template_in_a_sentence_shows_its_unnamed_arguments() {
    reads(&[
        (
            "for {{Gold|45|icon=yes}} or {{Item|Elm bow|20px}}.",
            "for 45 or Elm bow.",
        ),
        ("press {{Button|Y}} in {{Narnia}}.", "press Y in Narnia."),
        (
            "the {{3rd|fair}} of {{Day|14|4|1968}}",
            "the 3rd fair of 14/4/1968",
        ),
        ("from {{Root|grc|λίμνη}} {{Fetch|Q42|en}}.", "from λίμνη."),
        ("by {{Both|[[Ash]]|[[Elm]]}}", "by Ash, Elm"),
        ("see [{{Address|12}} the map] now", "see the map now"),
    ]);
}

#[test]
fn an_unknown_template_as_a_block_shows_its_fields() {
    reads(&[
        (
            "a\n==B==\n{{Recipe|makes=Rope|needs=Reed}}",
            "a\n\n== B ==\nMakes: Rope\nNeeds: Reed",
        ),
        (
            "a\n==B==\n{{Loot|Reed|3}}\n{{Loot|Eel|rare}}",
            "a\n\n== B ==\nReed, 3\nEel, rare",
        ),
        (
            "a\n{{Note|The ice is thin until March.}}",
            "a\n\nThe ice is thin until March.",
        ),
        (
            "* {{Stay|name=The Eel|lat=1|price=£9|content=A quiet inn beside the mere.}}",
            "The Eel, Price: £9. A quiet inn beside the mere.",
        ),
    ]);
}

#[test]
fn unknown_notices_navigation_and_citations_give_nothing() {
    reads(&[
        (
            "{{Not this|the [[town]]|Mere (town)}}\n{{Tidy|section|tone|date=May}}\na",
            "a",
        ),
        (
            "a.{{Doubt|really}} b{{Aside|group=n|c}} d{{Source|last=Ash|p=3}}",
            "a. b d",
        ),
        (
            "a\n{{Lakes|title=Lakes|group1=Fen|list1=[[Mere]]}}\n{{Wikimaps|Fen|Map}}",
            "a",
        ),
        ("a\n==B==\n{{More at|Fen|Bog}}\nc", "a\n\n== B ==\nc"),
        ("a\n==External links==\n* {{Films|ash-elm}}", "a"),
    ]);
}

#[test]
fn french_dates_and_measures_stay_in_their_sentences() {
    reads_on(
        &site("fr", &[]),
        &[(
            "le {{date|2|mai|1901}}, au {{s|XX}}, {{unité|3.5|km|2}} et {{nobr|4|millions}}",
            "le 2 mai 1901, au XXe siècle, 3,5 km2 et 4 millions",
        )],
    );
}

#[test]
fn a_place_reads_as_it_was_written() {
    reads(&[
        (
            "{{Infobox hill|latd=1|latm=2|latNS=N|longd=3|longEW=E}}",
            "1°2′N 3°E",
        ),
        (
            "at {{coord|10|30|S|20|15|6|W}} or {{coord|1.5|-2}}",
            "at 10°30′S 20°15′6″W or 1.5°N 2°W",
        ),
    ]);
}

#[test]
fn a_citation_is_content_only_in_a_list_of_works() {
    let item = "* {{cite book|title=Eels|year=1901}}";
    reads(&[
        (
            &format!("a\n==Selected works==\n{item}"),
            "a\n\n== Selected works ==\nEels (1901)",
        ),
        (&format!("a\n==Works cited==\n{item}"), "a"),
    ]);
}

#[test]
fn a_dictionary_has_its_own_templates() {
    let mut dictionary = Site::default();
    dictionary.case_sensitive = true;
    reads_on(
        &dictionary,
        &[
            (
                "# {{lb|en|dated|poetic}} {{plural of|en|mere}}",
                "(dated, poetic) plural of mere",
            ),
            (
                "From {{etyl|la|en}} {{m|la|mare||sea}}; {{t+|de|Meer|n}}",
                "From Latin mare (sea); Meer",
            ),
        ],
    );
}

#[test]
fn a_table_of_climate_has_a_row_for_each_measure() {
    reads(&[
        (
            "{{Weather box\n|location=Ely\n|metric first=Y\n|Jan high C=7\n|Jan low C=1\n|Feb high C=8\n|Feb low C=2\n|Feb sun=70}}",
            "Location: Ely\nMonth\tJan\tFeb\nHigh C\t7\t8\nLow C\t1\t2\nMonth\tFeb\nSun\t70",
        ),
        (
            "{{Climat|tmax-jan=2.9|tmax-fev=4}}",
            "Month\tjan\tfev\nTmax\t2.9\t4",
        ),
    ]);
}

#[test]
fn french_and_japanese_templates_leave_whole_sentences() {
    let french = [
        ("ou {{langue|de|texte=Straße}}", "ou Straße"),
        ("{{smn|288806|7}} habitants", "288806 habitants"),
        ("de {{Horaire|||9||12|30}}.", "de 9 h – 12 h 30."),
        ("==A==\ndire {{MSAPI|b|ɛ}} ici", "== A ==\ndire bɛ ici"),
    ];
    reads_on(&site("fr", &[]), &french);
    reads_on(&site("ja", &[]), &[("{{JPN}}[[三重県]]", "JPN 三重県")]);
}

#[test]
fn a_listing_brackets_its_other_name_and_stops_between_sentences() {
    reads(&[
        (
            "* {{Shop|name=The Eel|alt=Y Llysywen}} sells nets.",
            "The Eel (Y Llysywen) sells nets.",
        ),
        (
            "* {{Stay|name=The Eel|alt={{Fetch|Q42}}|price=£9}}",
            "The Eel, Price: £9",
        ),
        (
            "* {{Stay|name=The Eel|price=Ask the ferryman for the rates.|beds=4|content=No dogs}}",
            "The Eel, Price: Ask the ferryman for the rates. Beds: 4. No dogs",
        ),
        (
            "* {{Stay|name=The Eel|hosts=Ashworth, A. and Elmsley, B.|beds=4}}",
            "The Eel, Hosts: Ashworth, A. and Elmsley, B., Beds: 4",
        ),
    ]);
}

#[test]
fn fields_that_a_reader_does_not_see_are_left_out() {
    reads(&[
        (
            "* {{Halte|nom=Le Gué|parking=non défini|prix=3 €}}",
            "Le Gué, Prix: 3 €",
        ),
        ("{{Info/Lago|mapa_alfinete=Peru|ilhas=2}}", "Ilhas: 2"),
        ("a\n{{geo|1.5|2}}", "a"),
    ]);
}

#[test]
fn numbered_names_label_their_seats() {
    reads(&[(
        "{{Infobox conseil|nom liste 1=Rive|nom liste 2=Bourg|sièges liste 1=7|sièges liste 2=4}}",
        "Rive: 7\nBourg: 4",
    )]);
}

#[test]
fn the_whole_year_is_the_last_column_of_climate() {
    reads(&[(
        "{{Climat|tmax-jan=3|tmax-ann=9|tmin-ann=4|tmin-jan=1}}",
        "Month\tjan\tann\nTmax\t3\t9\nTmin\t1\t4",
    )]);
}

#[test]
fn remarks_titles_and_dates_in_figures_fit_their_sentences() {
    reads(&[(
        "eels{{etc.}} and pike, {{etc.}}",
        "eels etc. and pike, etc.",
    )]);
    reads_on(
        &site("fr", &[]),
        &[
            (
                "le lac {{incise|gelé}} dort {{incise|enfin|stop}}.",
                "le lac — gelé — dort — enfin.",
            ),
            (
                "sous {{noble|Eudes II (comte)}} et {{noble|{{nobr|Guy V}}}}",
                "sous Eudes II et Guy V",
            ),
            ("le {{date|3 11 1902}}", "le 3/11/1902"),
        ],
    );
}
