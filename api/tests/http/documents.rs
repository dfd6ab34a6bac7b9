use index_core::{Edit, Page};
use serde_json::json;

use crate::served::{Served, ZOO, column};

#[test]
fn a_document_is_found_by_id_or_any_of_its_names() {
    let served = Served::zoo();
    let otter = served.get(&format!("{ZOO}/documents/1")).json(200);
    assert_eq!(
        served
            .get(&format!("{ZOO}/documents?title=lutra"))
            .json(200),
        otter
    );
    assert_eq!(
        json!([
            otter["categories"],
            otter["links"],
            otter["redirects"],
            otter["in_links"]
        ]),
        json!([["Mammals"], ["Heron"], ["Lutra"], 1])
    );
    assert_eq!(column(&otter["sections"], "name"), json!([null, "Diet"]));
    assert_eq!(otter["sections"][0]["text"], "A river mammal.");
    served
        .get(&format!("{ZOO}/documents?title=Yak"))
        .error(404, "not_found");
}

#[test]
fn a_deleted_document_stays_in_earlier_snapshots() {
    let served = Served::zoo();
    served
        .send(
            &format!("POST {ZOO}/documents"),
            &[],
            "{\"id\":\"a/é b\",\"text\":\"x\"}\n{\"id\":6,\"text\":\"y\"}\n",
        )
        .json(200);
    let route = format!("{ZOO}/documents/a%2F%C3%A9%20b");
    assert_eq!(served.delete(&route).json(200)["removed"], 1);
    served.delete(&route).error(404, "not_found");
    served.get(&route).error(404, "not_found");
    assert_eq!(
        served.get(&format!("{route}?snapshot=2")).json(200)["id"],
        "a/é b"
    );
}

#[test]
fn a_bad_batch_writes_nothing() {
    let served = Served::empty();
    let send = |body: &str| served.send(&format!("POST {ZOO}/documents"), &[], body);
    assert!(
        send("{\"id\":1,\"text\":\"a\"}\n{\"id\":2,")
            .error(400, "invalid_input")
            .contains("line 2")
    );
    send(&"{\"id\":1,\"text\":\"a\"}\n".repeat(10_001)).error(413, "too_large");
    served.get(ZOO).error(404, "not_found");
}

#[test]
fn concurrent_first_writes_all_arrive_and_survive_a_restart() {
    let mut served = Served::empty();
    std::thread::scope(|scope| {
        for id in 0..16 {
            let served = &served;
            scope.spawn(move || {
                assert_eq!(
                    served.put_documents(json!([{"id": id, "text": "ant"}]))["added"],
                    1
                )
            });
        }
    });
    served.restart();
    assert_eq!(served.search("q=ant&count=true").json(200)["total"], 16);
}

#[test]
fn another_writer_is_seen_at_once_and_never_run_over() {
    let served = Served::zoo();
    assert_eq!(served.titles("q=yak"), json!([]));
    let yak = Page::new("9", "Yak", "A yak.");
    served
        .options
        .data
        .index("zoo")
        .unwrap()
        .edit(Edit::Put(vec![yak]))
        .unwrap();
    assert_eq!(served.titles("q=yak"), json!(["Yak"]));
    let _rival = served.rival_writer();
    let refused = served.delete(&format!("{ZOO}/documents/9"));
    refused.error(409, "busy");
    assert!(refused.head.contains("retry-after"));
}

#[test]
fn an_index_is_made_removed_and_made_anew() {
    let served = Served::empty();
    let put = |body| served.send(&format!("PUT {ZOO}"), &[], body);
    put(r#"{"language": "no such"}"#).error(400, "invalid");
    assert_eq!(put(r#"{"language": "en"}"#).json(201)["documents"], 0);
    assert_eq!(put("").json(200)["snapshot"], 1);
    put(r#"{"language": "de"}"#).error(409, "exists");
    served.put_documents(json!([{"id": 1, "title": "Otter", "text": "swimming"}]));
    assert_eq!(served.titles("q=swims"), json!(["Otter"]));
    let list = served.get("/api/v1/indexes").json(200);
    assert_eq!(
        json!([
            column(&list["indexes"], "name"),
            list["default"],
            list["writes"]
        ]),
        json!([["zoo"], "zoo", "open"])
    );

    assert_eq!(served.delete(ZOO).status, 204);
    served.search("q=swims").error(404, "not_found");
    put("").json(201);
    assert_eq!(served.titles("q=swimming"), json!([]));
}
