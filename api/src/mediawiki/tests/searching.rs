//! Search, completion, generators and their continuation.

use std::collections::BTreeMap;

use index_core::{Edit, SearchOptions};
use serde_json::{Value, json};

use super::{Wiki, page, titles};

#[test]
fn paged_search_gives_the_engines_ranking() {
    let (wiki, mut options) = (Wiki::demo(), SearchOptions::default());
    options.limit = 500;
    let hits = wiki
        .index
        .newest()
        .unwrap()
        .search("tree", &options)
        .unwrap()
        .hits;
    let replies = wiki.all_replies("list=search&srsearch=tree&srlimit=4");
    let lists = replies.iter().map(|reply| &reply["query"]["search"]);
    let items: Vec<_> = lists.flat_map(|list| list.as_array().unwrap()).collect();
    assert!(replies.len() > 2);
    assert_eq!(items.len(), hits.len());
    assert_eq!(
        replies[1]["query"]["searchinfo"],
        json!({"totalhits": hits.len()})
    );
    for (item, hit) in items.iter().zip(hits) {
        let snippet = hit
            .snippet
            .unwrap()
            .html("<span class=\"searchmatch\">", "</span>");
        assert_eq!([&item["title"], &item["snippet"]], [&hit.title, &snippet]);
        assert_eq!(item["pageid"], hit.id.as_str().parse::<u64>().unwrap());
    }
}

#[test]
fn continuation_stays_on_its_snapshot_until_that_is_pruned() {
    let wiki = Wiki::of([page("1", "A", "otter"), page("2", "B", "otter")]);
    let form = "list=search&srsearch=otter&srlimit=1";
    let first = wiki.ask(form);
    wiki.index
        .edit(Edit::Delete(vec!["1".into(), "2".into()]))
        .unwrap();
    let second = wiki.next(form, &first).unwrap();
    assert_eq!(titles(&second["query"]["search"]), ["B"]);
    assert_eq!(
        (&second["snapshot"], second.get("continue")),
        (&first["snapshot"], None)
    );
    wiki.index.gc(1).unwrap();
    assert_eq!(
        wiki.next(form, &first).unwrap()["error"]["code"],
        "badcontinue"
    );
}

#[test]
fn searchinfo_holds_a_suggestion_or_is_absent() {
    let wiki = Wiki::demo();
    let info = |text: &str| {
        let reply = wiki.ask(&format!("list=search&srinfo=suggestion&srsearch={text}"));
        reply["query"].get("searchinfo").cloned()
    };
    assert_eq!(
        info("albert einstien"),
        Some(json!({"suggestion": "Albert Einstein"}))
    );
    assert_eq!(
        info("english mathematicain"),
        Some(json!({"suggestion": "english mathematician"}))
    );
    assert_eq!(info("Sagarmatha"), None);
    assert_eq!(info("qqqqzzzz"), None);
}

#[test]
fn search_and_completion_keep_to_the_namespaces_asked_for() {
    let category = |number: u32| {
        let mut page = page(
            &number.to_string(),
            &format!("Category:C{number}"),
            "otter otter",
        );
        page.namespace = 14;
        page
    };
    let article = page("9", "Cat: a life", "One <otter> among many other words.");
    let wiki = Wiki::of((1..6).map(category).chain([article]));
    let search =
        |more: &str| wiki.ask(&format!("list=search&srsearch=otter&{more}"))["query"].take();
    let articles = search("srlimit=1");
    assert_eq!(titles(&articles["search"]), ["Cat: a life"]);
    assert_eq!(articles["searchinfo"]["totalhits"], 1);
    let snippet = "One &lt;<span class=\"searchmatch\">otter</span>&gt; among many other words.";
    assert_eq!(articles["search"][0]["snippet"], snippet);
    assert_eq!(titles(&search("srnamespace=14")["search"]).len(), 5);
    assert_eq!(titles(&search("srnamespace=*")["search"]).len(), 6);
    let complete = |typed: &str| wiki.ask(&format!("action=opensearch&search={typed}"))[1].take();
    assert_eq!(complete("cat"), json!(["Cat: a life"]));
    assert_eq!(complete("category:c3"), json!(["Category:C3"]));
}

#[test]
fn opensearch_returns_or_resolves_redirects() {
    let wiki = Wiki::demo();
    let id = &wiki.first_page("titles=Istanbul")["pageid"];
    let url = format!("http://localhost/api/v1/indexes/wiki/documents/{id}");
    let ask = |more: &str| {
        wiki.ask(&format!(
            "action=opensearch&search=constant&namespace=&{more}"
        ))
    };
    assert_eq!(
        ask(""),
        json!(["constant", ["Constantinople"], [""], [url]])
    );
    assert_eq!(ask("redirects=resolve")[1], json!(["Istanbul"]));
    assert_eq!(ask("search="), json!(["", [], [], []]));
}

#[test]
fn prefixsearch_pages_and_generates() {
    let wiki = Wiki::demo();
    let whole = wiki.ask("list=prefixsearch&pssearch=b&pslimit=max");
    let replies = wiki.all_replies("list=prefixsearch&pssearch=b&pslimit=2");
    let paged = replies
        .iter()
        .flat_map(|reply| titles(&reply["query"]["prefixsearch"]));
    assert!(replies.len() > 2);
    assert_eq!(
        paged.collect::<Vec<_>>(),
        titles(&whole["query"]["prefixsearch"])
    );
    let form = "generator=prefixsearch&gpssearch=sagar";
    assert_eq!(wiki.first_page(form)["title"], "Sagarmatha");
    let followed = wiki.first_page(&format!("{form}&redirects"));
    assert_eq!(
        (&followed["title"], &followed["index"]),
        (&json!("Mount Everest"), &json!(1))
    );
}

#[test]
fn small_batches_of_several_modules_add_up_to_one_large_one() {
    let wiki = Wiki::demo();
    let gather = |limits: &str| {
        let form = format!(
            "formatversion=2&generator=search&gsrsearch=tree -sumac&prop=links|categories|extracts\
             &list=prefixsearch&pssearch=b&{limits}"
        );
        let (mut facts, replies) = (BTreeMap::<_, Vec<Value>>::new(), wiki.all_replies(&form));
        for reply in &replies {
            let mut add = |key: String, values: &Value| match values {
                Value::Null => {}
                Value::Array(values) => facts.entry(key).or_default().extend(values.clone()),
                value => facts.entry(key).or_default().push(value.clone()),
            };
            add("list".into(), &reply["query"]["prefixsearch"]);
            for page in reply["query"]["pages"].as_array().into_iter().flatten() {
                for name in ["links", "categories", "extract"] {
                    add(
                        format!("{} {} {name}", page["index"], page["title"]),
                        &page[name],
                    );
                }
            }
        }
        assert_eq!(replies.last().unwrap()["batchcomplete"], true);
        (facts, replies.len())
    };
    let (whole, requests) = gather("gsrlimit=max&pllimit=max&cllimit=max&pslimit=max");
    assert!(requests == 1 && whole.len() > 30);
    assert_eq!(
        gather("gsrlimit=4&pllimit=5&cllimit=3&exlimit=3&pslimit=1").0,
        whole
    );
    assert_eq!(
        gather("gsrlimit=max&pllimit=max&cllimit=max&pslimit=1").0,
        whole
    );
}
