//! The table of templates: for each name, the rule by which it is rendered.
//! Names are in lower case and parted by commas. `name*` and `*name` match a first or last word.

use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::markup::wikitext::Wiki;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Drop,
    /// A footnote, which is dropped. Alone on its line it is a box of text, and judged by its shape.
    Note,
    /// Fixed text.
    Text(&'static str),
    /// A table's cell that reads so unless an argument replaces it.
    Status(&'static str),
    /// A pattern, as `pattern` describes them. It may show an argument only once.
    Show(&'static str),
    /// The template's name in capitals, then a pattern.
    Named(&'static str),
    /// The first argument, then the template's name in capitals.
    Era,
    /// A pattern that is set aside, like a caption.
    Aside(&'static str),
    /// The first argument in square brackets.
    Bracketed,
    /// The first argument between dashes.
    Dashed,
    /// A link to the first argument, shown without its qualifier, and then the second.
    Title,
    /// The first argument as TeX.
    Formula,
    /// The last positional argument.
    Last,
    /// All positional arguments, with this between them.
    Join(&'static str),
    /// The same without the language's code, which comes first unless it is named.
    JoinWords(&'static str),
    /// Those words in brackets.
    Labels,
    /// The template's name, such as `plural of`, and the word.
    FormOf,
    /// A line for each item.
    List,
    /// Items parted by commas.
    RunInList,
    Infobox,
    /// A record on one line.
    Listing,
    Captions,
    /// A table's row, whose cells are the values.
    Row,
    Tracks,
    /// Measures by month, a row for each measure.
    Climate,
    TableStart,
    TableEnd,
    /// `{{!}}`, which stands for `|`.
    Bar,
    /// Shows nothing, and links to the arguments at these positions.
    Hatnote {
        first: usize,
        step: usize,
    },
    /// Dropped, except as an item in a list of the subject's works.
    Citation,
    Language,
    Chinese,
    District,
    /// Shown, except in the lead, where it is how the title is said.
    Sounds,
    /// The same, with a sound to each argument.
    SoundsApart,
    /// A figure that is worked out, and that we do not have.
    Computed,
    /// Shows nothing, and makes dates start with the day.
    DayFirst,
    Convert,
    Measure,
    Fraction,
    Date,
    AsOf,
    Coordinates,
    PageName,
    Disambiguation,
}

use Rule::*;

#[rustfmt::skip]
pub(super) const ENCYCLOPEDIA: &[(&str, Rule)] = &[
    // Signs
    ("!,!!,!-,!),(!", Bar),
    ("'", Text("'")), ("'s", Text("'s")), ("'\",' \"", Text("'\"")), ("\"',\" '", Text("\"'")),
    ("-\"", Text("\"")), ("-'", Text("'")), ("=", Text("=")), ("okina", Text("ʻ")),
    ("nbsp,spaces,space,sp,thinsp,nbs,pad,em space", Text(" ")),
    ("ndash,en dash,endash,--", Text("–")), ("mdash,em dash,emdash,mdashb", Text("—")),
    ("snd,snds,spnd,sndash,spaced ndash,spaced en dash,dash", Text(" – ")),
    ("nbhyph", Text("-")), ("·,•,dot,bull,middot,*", Text(" · ")), ("\\", Text(" / ")),
    ("...", Text(" … ")), ("pi", Text("π")), ("times", Text("×")), ("dagger", Text("†")),
    ("tau", Text("τ")), ("co2", Text("CO2")), ("lord", Text("LORD")), ("numero", Show("No.[ <1>]")),
    ("flat", Text("♭")), ("sharp", Text("♯")),
    ("br,break,clear,-,clr,pb,paragraph break", Show("\n")),
    // Wrappers
    ("nowrap,nowr,no break,avoid wrap,abbrlink,qi,ilq,el,いつ範囲,\
      nobreak,small,smaller,big,larger,large,huge,nobold,noitalic,em,strong,b,i,u,s,\
      bold,italic,underline,overline,strikethrough,sub,sup,smallcaps,small caps,sc,smallcaps all,\
      var,mvar,math,code,mono,samp,kbd,tt,nowiki,abbr,tooltip,h:title,not a typo,typo,proper name,\
      as written,unicode,polytonic,iast,nq,nastaliq,hebrew,vanchor,visible anchor,longitem,\
      citation needed span,cn span,clarify span,nts,number table sorting,nihongo2,\
      term,defn,dfn,keypress,key press,highlight,url,en,要出典範囲,要検証範囲,jis2004フォント,\
      補助漢字フォント,kapitälchen,person", Show("<text|1>")),
    ("resize,color,colour,font color,fontcolor,colored link,background color,font,script,\
      transl,tlit,transliteration,translit,sort,align", Last),
    ("lang,langue,en langue,rtl-lang,wikt-lang,native name,native phrase,lang-rtl", Show("<2|text|texte>")),
    ("center,centre", Show("\n<1>\n")),
    ("sic,linktext,chem,chem2", Join("")), ("gaps,thinspace,nobr", Join(" ")),
    ("script/*", Show("<1>")), ("interp,bracket", Bracketed), ("tmath", Formula),
    ("angbr,angbr ipa,angle bracket,gph,vr", Show("⟨<1>⟩")), ("gloss", Show("'<1>'")),
    ("su", Show("<b><p>")), ("sqrt,radic", Show("√<1>")), ("e,x10^", Show("×10^<1>")), ("10^", Show("10^<1>")),
    ("quote,blockquote,quotation,bquote,poem quote,poemquote,pull quote,\
      centered pull quote,quote frame,zitat,citation bloc,cita,цитата,引用",
        Show("\n<text|quote|1>\n[— <author|sign|2>][, <source|title|3>]\n")),
    ("cquote", Show("\n<text|quote|1>\n[— <author|4>][, <source|5>]\n")),
    ("quote box,quotebox", Aside("<quote|text|1>\n[— <author|source|2>]")),
    ("rquote", Aside("<2>\n[— <3>]")), ("legend,legend2,legend-line", Show("\n<2>\n")),
    ("wide image,panorama,tall image", Aside("<caption|3>")),
    ("multiple image,multiple images,double image,triple image,gallery,image gallery,listen,\
      photomontage,photo montage,imagem múltipla,imagem dupla,css image crop", Captions),
    // Lists and tables
    ("hlist,hlist*,flatlist,flat list,cslist,comma separated entries", RunInList),
    ("plainlist,*plainlist,plain list,unbulleted list,ubl,ublist,ubil,vunblist,bulleted list,blist,\
      ordered list,olist,flex list,image key,collapsible list", List),
    ("columns-list,column-list,collist", Show("\n<2|1>\n")),
    ("hidden,collapse", Show("\n<1|header>\n<2|content>\n")),
    ("awards table,award table,certification table top", TableStart),
    ("end,certification table bottom", TableEnd),
    ("episode list,episode list/sublist,video game release,spaceflight crew", Row),
    ("election box*", Show("\n[<title>]<candidate>\t<party>\t<votes>\t<percentage>\n")),
    ("election box total no change,election box total,election box turnout,election box end,\
      election box turnout no change,election box majority,election box majority no change,\
      election box hold with party link no change,election box hold with party link without swing", Drop),
    ("track listing,tracklist", Tracks), ("weather box,climat", Climate),
    ("listing,vcard,marker", Listing),
    ("s-bef", Show("\nPreceded by: <before|1>\n")),
    ("s-ttl", Show("\n<title|1>[, <years|2>]\n")),
    ("s-aft", Show("\nSucceeded by: <after|1>\n")),
    ("succession box", Show("\n[Preceded by: <before>]\n<title>[, <years>]\n[Succeeded by: <after>]\n")),
    ("bar percent", Show("\n<1>[: <3>%]\n")),
    ("won", Status("Won")), ("nom,nominated", Status("Nominated")),
    ("pending", Status("Pending")), ("n/a", Status("N/A")), ("tba", Text("TBA")),
    ("yes,ya", Status("Yes")), ("no,na", Status("No")), ("yes2,no2,partial,maybe", Show("<1>")),
    // Names and links
    ("nihongo,nihongo3,nihongo4", Show("<1> (<2>[, <3>][, <extra|4>])")),
    ("読み仮名,読み仮名 ruby不使用,読み", Show("<1>（<2>[、<3>]）")), ("ruby,ルビ", Show("<1>")),
    ("lang-*,langx,vol-*", Language), ("zh,lang-zh", Chinese),
    ("ens,frs,las,its,ess,rus,els,grcs,pls,nls", Show("<1>")),
    ("korean", Show("<hangul|1>[, <hanja|2>][, <rr>]")),
    ("lit,lit.,literal translation,literally", Show("lit.[ '<1>']")),
    ("ipa,ipa link,ipalink,ipablink,ipaslink", Sounds), ("msapi,api", SoundsApart),
    ("ill,interlanguage link,interlanguage link multi,illm,ill2,仮リンク", Show("<@1><lt|label|1>")),
    ("le,link-*,ilh", Show("<@1><3|d|1>")), ("tsl,translink", Show("<4|3|2>")),
    ("annotated link,anl", Show("<@1><2|1>")), ("w", Show("<2|1>")),
    ("lien", Show("<texte|4|fr|1|trad>")),
    ("langwithname", Show("<2>: <3>")),
    ("official website,official site,official", Show("<name|2>")),
    ("audio", Show("<2>")),
    ("dropinitial,drop initial,di,largeinitial,lettrine", Show("<1>")),
    ("hws,hyphenated word start", Show("<2>")),
    ("séc", Show("século <1>")),
    ("incise", Dashed), ("smn", Show("<1>")),
    ("heure", Show("<1> h[ <2>]")),
    ("horaire", Show("<3> h[ <4>][ – <5> h][ <6>][, <7> h][ <8>][ – <9> h][ <10>]")),
    ("sortname", Show("<1> <2>")),
    ("flag,flagu,flagcountry,flag country,flaglink,country", Show("<@1><name|1>")),
    ("flagathlete", Show("<1>[ (<2>)]")),
    ("uss,ms,hms,hmas,hmcs,sms,ss,rms,mv,usns,uscgc", Named(" <1>")), ("ship", Show("[<1> ]<2>")),
    ("sclass,sclass-,sclass2", Show("<1>-class <2>")),
    ("ushr", District), ("usbill", Show("<2> <3>")), ("usc,uscsub", Show("<1> U.S.C. § <2>")),
    ("bibleverse,bibleref,bibleref2", Show("[<1> ]<2>[ <3>]")),
    ("harvtxt,harvnb,harvp,harvcoltxt", Join(" ")), ("section link,slink", Show("<@1><1>[ § <2>]")),
    ("isbn,issn,oclc,rfc,bnf", Named(" <1>")), ("isbn2", Show("ISBN <1>")), ("etc.", Text(" etc.")),
    ("marriage", Show("<1> (<2>[–<3>])")), ("née,nee", Show("née[ <1>]")),
    ("pagename,fullpagename,basepagename,pagenamebase", PageName),
    // Numbers and dates
    ("convert,cvt,converter,conversion,convertir", Convert),
    ("unité,nombre,nb,unidad,fmtn", Measure), ("frac,sfrac,fraction,bruch", Fraction),
    ("val", Show("<1>[ ± <2>][×10^<e>][ <u|ul>][/<up|upl>]")),
    ("height", Show("[<m> m][<cm> cm][<ft> ft][ <in> in]")),
    ("us$,usd,us dollar", Show("US$<1>")), ("gbp,£", Show("£<1>")), ("euro,eur,€", Show("€<1>")),
    ("inr,inrconvert", Show("₹<1>")), ("jpy,¥", Show("¥<1>")), ("aud,a$", Show("A$<1>")),
    ("currency", Show("<1|amount>[ <2|code>]")), ("format price,formatprice,sigfig,round,rnd,railgauge,track gauge,höhe", Show("<1>")),
    ("cad", Show("CA$<1>")), ("krw", Show("₩<1>")), ("solar mass", Show("[<1> ]solar masses")),
    ("inflation,inflation-year,inflation/year,currentyear,age,age in years", Computed),
    ("use dmy dates", DayFirst),
    ("fossil range,geological range", Show("<1>[–<2>] Ma")),
    ("ra", Show("<1>h[ <2>m][ <3>s]")), ("dec", Show("<1>°[ <2>′][ <3>″]")),
    ("circa,c.,ca", Show("c.[ <1>][ – c. <2>]")), ("floruit,fl.,fl", Show("fl.[ <1>][–<2>]")),
    ("reign,r.", Show("r. <1>[–<2>]")), ("bce,bc,ce", Era),
    ("birth date,birth date and age,bda,dob,birth-date,birth-date and age,birth year,\
      birth year and age,death date,death date and age,dda,death-date,death-date and age,\
      death year,death year and age,start date,start date and age,start-date,end date,end-date,\
      end date and age,release date,release date and age,film date,date,dts,date table sorting,\
      date-,date de naissance,date de décès,生年月日と年齢,死亡年月日と没年齢,没年月日と年齢", Date),
    ("oldstyledate", Show("<1>[ (O.S. <3>)] <2>")), ("as of,asof", AsOf),
    ("bd", Show("<1><2>－<3><4>")), ("和暦", Show("<1>年")),
    ("coord,coords,coor,coor d,coor dm,coor dms,coor title d,coor title dm,coor title dms,coordinate,\
      coordinates,geo,koord,coordenadas,ウィキ座標,ウィキ座標度分秒,ウィキ座標2段度分秒", Coordinates),
    // About the page
    ("infobox,infobox*,*infobox,taxobox,*taxobox,speciesbox,chembox*,chembox,drugbox,geobox,starbox*,\
      infoskreine,infoskreine*,infoboks*,infocaseta*,infotaula*,ficha*,info/*,карточка*,基礎情報*", Infobox),
    ("main,main article,main articles,main list,see also,seealso,see,also,further,details,\
      further information,distinguish,broader,other uses,hatnote,hauptartikel,siehe auch,\
      article détaillé,article connexe,article principal,artigo principal,основна,основная статья", Hatnote { first: 1, step: 1 }),
    ("for", Hatnote { first: 2, step: 1 }),
    ("about,redirect,otheruses", Hatnote { first: 3, step: 2 }),
    ("cite*,vcite*,citation,citation/*,literatur,internetquelle,ouvrage,chapitre,lien web,citar*,cita web,\
      cita libro,cita publicación,cita noticia,книга,статья", Citation),
    ("disambiguation,*disambiguation,disambig,disamb,dab,dbig,hndis,geodis,numberdis,mathdab,\
      roaddis,schooldis,disambiguation cleanup,hndis-cleanup,letter-numbercombdisambig,\
      begriffsklärung,homonymie,desambiguación,desambiguação,disambigua,dp,ujednoznacznienie,\
      förgrening,täsmennyssivu,rozcestník,anlam ayrımı,неоднозначность,многозначность,пояснение,\
      zeimeibu škiršona,توضيح,बहुविकल्पी शब्द,แก้ความกำกวม,aimai,曖昧さ回避,人名の曖昧さ回避,\
      消歧义,消歧義,동음이의", Disambiguation),
    // Laid out like infoboxes, or named like something above, but neither
    ("navbox*,navbox,navboxes,*sidebar,sidebar*,sidebar,persondata,personendaten,normdaten,\
      multiple issues,location map*,location map,external media,\
      sister project links,sisterlinks,italic disambiguation,link-interwiki,palette,autres projets,\
      bloco de navegação,subject bar,library resources box,campaignbox,authority control,s-par,s-prec,\
      s-rel,s-new,s-inc,portal,portal*,portail,commons*,commons,commonscat,wikiquote,wiktionary,\
      wikisource*,wikisource,wikivoyage,familytree,family tree,chart,tree chart,link fa,link ga,複数の問題,\
      *inline,*stub,*icon,*needed,*hatnote,*poster,*ref,distinguish2,flagdeco,excerpt,sister bar,\
      hatnote group,avancement,lookfrom,look from,intitle,in title,crossref,crossreference", Drop),
    // Notes, requests and pictures that stand in sentences, where their shape would show them
    ("note,nota", Note),
    ("reflist,notelist,efn,efn*,efn2,refn,refnest,notetag,ref,ref label,note label,r,rp,gr,sfn,sfnp,sfnm,\
      sfnref,harv,harvid,inflation-fn,webarchive,dead link,citation needed,cn,fact,dubious,vague,clarify,\
      when,who,quantify,要出典,carece de fontes,short description,anchor,anchors,ancre,display none,hs,ntsh,\
      flagicon,flagicon*,flag icon,drapeau,bandera,color box,colorbox,in lang,ipa-*,ipac-*,respell,\
      respelling,pronunciation,prononciation,hwe,hyphenated word end,cascite,ebicite,fdacite,\
      keggcite,chemspidercite,drugbankcite,stdinchicite,wd,wikidata,increase,decrease,steady", Drop),
];

/// On Wiktionary these come first.
#[rustfmt::skip]
pub(super) const DICTIONARY: &[(&str, Rule)] = &[
    ("l,m,link,mention,ll,cog,noncog", Show("<@2><3|2>[ (<t|gloss|4>)]")),
    ("ipa", JoinWords(", ")), ("l/*", Show("<@1><2|1>")),
    ("term", Show("<@1><2|1>[ (<3>)]")),
    ("t,t+,t-,tt,tt+,t-check,t+check,t-simple", Show("<alt|2>[ (<tr>)]")),
    ("der,inh,bor,derived,inherited,borrowed", Show("<4|3>[ (<t|gloss|5>)]")),
    ("etyl", Language),
    ("lb,lbl,label,context,cx", Labels),
    ("a,accent,q,i,qual,qualifier,gloss,gl,defdate", Show("(<1>[, <2>][, <3>])")),
    ("sense,s", Show("(<1>):")), ("trans-top,rel-top", Show("\n<1>\n")),
    ("n-g,ngd,non-gloss definition,non-gloss,taxlink,vern", Show("<1>")),
    ("ux,uxi,usex,syn,synonyms,ant,antonyms,alter,alt", JoinWords(", ")),
    ("compound,affix,af,prefix,suffix,confix,blend", JoinWords(" + ")),
    ("quote-*", Show("[<year|date>, ][<author>, ]<title>[: <passage|text>]")),
    ("head,en-noun,en-verb,en-adj,en-adv,en-proper noun,en-interj", PageName),
    ("*of", FormOf),
];

/// On French wikis these come first.
#[rustfmt::skip]
const FRENCH: &[(&str, Rule)] = &[
    ("s,s-,siècle", Show("<1>e siècle")), ("-s,-s-", Show("<1>e siècle av. J.-C.")),
    ("s2,s2-", Show("<1>e et <2>e siècles")), ("e", Text("e")), ("er", Text("er")), ("re", Text("re")),
    ("etc.", Text(", etc.")), ("citation", Show("« <1> »")), ("euro", Show("<1> €")), ("article", Citation), ("en", Drop),
    ("souverain,souverain-,souverain2,souverain3,noble,noble-", Title),
];

type Rules = HashMap<&'static str, Rule>;

/// Rules by whole name, by first word and by last word.
#[derive(Default)]
struct Index {
    whole: Rules,
    first: Rules,
    last: Rules,
}

impl Index {
    fn of(tables: &[&[(&'static str, Rule)]]) -> Self {
        let mut index = Self::default();
        for &(names, rule) in tables.iter().copied().flatten() {
            for name in names.split(',') {
                match (name.strip_suffix('*'), name.strip_prefix('*')) {
                    (Some(word), None) => {
                        index.first.insert(word.trim_end_matches(['-', '/']), rule)
                    }
                    (None, Some(word)) => index.last.insert(word, rule),
                    _ => index.whole.insert(name, rule),
                };
            }
        }
        index
    }
}

/// The rule for a name in lower case.
pub(super) fn rule(name: &str, wiki: &Wiki) -> Option<Rule> {
    static INDEXES: LazyLock<[Index; 3]> = LazyLock::new(|| {
        [
            Index::of(&[ENCYCLOPEDIA]),
            Index::of(&[ENCYCLOPEDIA, DICTIONARY]),
            Index::of(&[ENCYCLOPEDIA, FRENCH]),
        ]
    });
    let [encyclopedia, dictionary, french] = &*INDEXES;
    let index = match wiki.language.as_str() {
        _ if wiki.dictionary => dictionary,
        "fr" => french,
        _ => encyclopedia,
    };
    let breaks = || {
        name.bytes()
            .enumerate()
            .filter(|it| matches!(it.1, b' ' | b'-' | b'/'))
            .map(|it| it.0)
    };
    let by_first = || breaks().take(2).find_map(|at| index.first.get(&name[..at]));
    let by_last = || index.last.get(&name[breaks().next_back()? + 1..]);
    index
        .whole
        .get(name)
        .or_else(by_first)
        .or_else(by_last)
        .copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Otherwise nesting a template in itself would double the work at each level.
    #[test]
    fn no_pattern_shows_an_argument_twice() {
        for &(names, rule) in ENCYCLOPEDIA.iter().chain(DICTIONARY).chain(FRENCH) {
            let (Show(pattern) | Named(pattern) | Aside(pattern)) = rule else {
                continue;
            };
            let holes = pattern.split('<').filter_map(|rest| rest.split_once('>'));
            let shown = holes.map(|hole| hole.0).filter(|it| !it.starts_with('@'));
            let mut arguments: Vec<_> = shown.flat_map(|it| it.split('|')).collect();
            arguments.sort_unstable();
            assert!(arguments.is_sorted_by(|a, b| a < b), "{names}");
        }
    }

    #[test]
    fn names_are_in_lower_case_and_each_has_one_rule() {
        for table in [ENCYCLOPEDIA, DICTIONARY, FRENCH] {
            let mut seen = hashbrown::HashSet::new();
            for name in table.iter().flat_map(|row| row.0.split(',')) {
                assert_eq!(name, name.trim().to_lowercase());
                assert!(seen.insert(name), "{name}");
            }
        }
    }
}
