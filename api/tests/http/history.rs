use serde_json::{Value, json};

use crate::served::{Served, ZOO, column, until};

fn changed_zoo() -> Served {
    let served = Served::zoo();
    served.put_documents(json!([{"id": 2, "title": "Heron", "text": "Tall."}, {"id": 5, "title": "Yak", "text": "Hairy."}]));
    served.delete(&format!("{ZOO}/documents/3")).json(200);
    served
}

fn kept(served: &Served, parameters: &str) -> Value {
    column(
        &served
            .get(&format!("{ZOO}/snapshots?{parameters}"))
            .json(200)["snapshots"],
        "snapshot",
    )
}

#[test]
fn snapshots_and_differences_are_paged() {
    let served = changed_zoo();
    assert_eq!(
        served.get(&format!("{ZOO}/snapshots?limit=2")).json(200)["next"],
        2
    );
    assert_eq!(
        [
            kept(&served, ""),
            kept(&served, "before=2"),
            kept(&served, "snapshot=2")
        ],
        [json!([3, 2, 1]), json!([1]), json!([2, 1])]
    );
    let diff = served.get(&format!("{ZOO}/diff?from=1&limit=2")).json(200);
    assert_eq!(
        json!([
            diff["to"],
            diff["added"],
            diff["changed"],
            diff["removed"],
            diff["next"]
        ]),
        json!([3, 1, 1, 1, "3"])
    );
    let rest = served
        .get(&format!("{ZOO}/diff?from=1&to=3&after=3"))
        .json(200);
    assert_eq!(
        [column(&diff["pages"], "id"), column(&rest["pages"], "id")],
        [json!(["2", "3"]), json!(["5"])]
    );
}

#[test]
fn a_tag_outlives_pruning_and_can_be_branched_and_rolled_back_to() {
    let served = changed_zoo();
    let post = |route: &str, body| served.post(&format!("{ZOO}/{route}"), body);
    post("tags", json!({"name": "first", "snapshot": 1})).json(200);
    assert_eq!(
        post("gc", json!({"keep": 1})).json(200)["snapshots_removed"],
        1
    );
    served.search("q=a&snapshot=2").error(410, "gone");
    assert_eq!(served.titles("q=desert&snapshot=first"), json!(["Camel"]));

    assert_eq!(
        post("branches", json!({"name": "trial", "snapshot": "first"})).json(201)["name"],
        "trial"
    );
    post("branches", json!({"name": "trial"})).error(409, "exists");
    assert_eq!(
        served.get("/api/v1/indexes/trial/documents/3").json(200)["title"],
        "Camel"
    );

    post("rollback", json!({})).error(400, "invalid");
    assert_eq!(
        post("rollback", json!({"snapshot": "first"})).json(200)["snapshot"],
        4
    );
    assert_eq!(served.titles("q=desert"), json!(["Camel"]));
    assert_eq!(
        served.delete(&format!("{ZOO}/tags/first")).json(200)["snapshot"],
        1
    );
    served.search("q=a&snapshot=first").error(404, "not_found");
}

#[test]
fn compacting_drops_retired_documents() {
    let served = changed_zoo();
    assert_eq!(served.get(ZOO).json(200)["retired"], 2);
    assert_eq!(
        served.post(&format!("{ZOO}/compact"), json!({})).json(200)["documents"],
        3
    );
    assert_eq!(served.get(ZOO).json(200)["retired"], 0);
}

#[test]
fn damage_is_named_and_does_not_hide_other_indexes() {
    let served = Served::zoo();
    let verify = || served.post(&format!("{ZOO}/verify"), json!({})).json(200);
    assert_eq!(verify()["ok"], true);
    served
        .post(&format!("{ZOO}/branches"), json!({"name": "sound"}))
        .json(201);
    std::fs::write(served.path().join("data/indexes/zoo/HEAD"), "scribble").unwrap();
    assert!(verify()["problems"][0].as_str().unwrap().contains("HEAD"));
    assert!(served.search("q=a").error(500, "damaged").contains("HEAD"));
    let list = served.get("/api/v1/indexes").json(200);
    assert_eq!(
        [
            column(&list["indexes"], "name"),
            column(&list["unreadable"], "name")
        ],
        [json!(["sound"]), json!(["zoo"])]
    );
}

#[test]
fn with_keep_the_server_prunes_and_compacts_by_itself() {
    let mut served = Served::empty();
    for text in ["one", "two", "three"] {
        served.put_documents((0..30).map(|id| json!({"id": id, "text": text})).collect());
    }
    served
        .post(
            &format!("{ZOO}/tags"),
            json!({"name": "first", "snapshot": 1}),
        )
        .json(200);
    served.options.keep = Some(1);
    served.restart();
    until(|| (served.get(ZOO).json(200)["snapshots"] == 2).then_some(()));
    assert_eq!(kept(&served, ""), json!([4, 1]));
    assert_eq!(served.get(ZOO).json(200)["retired"], 0);
    assert_eq!(served.search("q=three&count=true").json(200)["total"], 30);
}
