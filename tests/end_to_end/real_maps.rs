//! Maps of real tables against brute force and bedtools, over HTTP: on each snapshot, before and after a restart.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::maps::{get, post};
use crate::sandbox::Sandbox;
use crate::server::{Client, Server};

const QUERIES: usize = 1000;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/data/maps")
        .join(name)
}

fn text(name: &str) -> String {
    std::io::read_to_string(ingest::decompress(File::open(path(name)).unwrap()).unwrap()).unwrap()
}

/// A table, and the questions to put to it.
struct Trial<'a, Row, Bounds> {
    /// The query string that loads it.
    load: &'a str,
    header: &'a str,
    rows: Vec<(&'a str, Row)>,
    bounds: Vec<Bounds>,
    ask: fn(&Bounds) -> String,
    brute_force: fn(&Bounds, &[Row]) -> Value,
}

impl<Row: Copy, Bounds> Trial<'_, Row, Bounds> {
    /// Loads every other row, then the rest, then deletes some. Leaves the whole table as snapshot 2.
    fn run(&self, sandbox: &Sandbox, deletion: Value, is_deleted: impl Fn(&Row) -> bool) -> Server {
        let server = Server::start(sandbox, &[]);
        for half in 0..2 {
            let lines = self
                .rows
                .iter()
                .skip(half)
                .step_by(2)
                .map(|(line, _)| *line);
            let table = Vec::from_iter([self.header].into_iter().chain(lines)).join("\n");
            post(&server.client, &format!("m/entries?{}", self.load), &table);
        }
        assert_ne!(
            post(&server.client, "m/delete", &deletion.to_string())["removed"],
            0
        );
        let all = self.rows.iter().map(|&(_, row)| row);
        let snapshots: [Vec<_>; 3] = [
            all.clone().step_by(2).collect(),
            all.clone().collect(),
            all.filter(|row| !is_deleted(row)).collect(),
        ];
        let expected = snapshots.map(|rows| {
            Vec::from_iter(
                self.bounds
                    .iter()
                    .map(|bounds| (self.brute_force)(bounds, &rows)),
            )
        });
        let check = |client: &Client| {
            for (snapshot, answers) in (1..).zip(&expected) {
                for (bounds, answer) in self.bounds.iter().zip(answers) {
                    let query = format!("m/{}&snapshot={snapshot}", (self.ask)(bounds));
                    let reply = get(client, &query);
                    for (member, value) in answer.as_object().unwrap() {
                        assert_eq!(reply[member], *value, "{member} of {query}");
                    }
                }
            }
        };
        check(&server.client);
        drop(server);
        let server = Server::start(sandbox, &[]);
        check(&server.client);
        server
    }
}

/// Two of the sorted `keys`, near each other or far apart, each as it is or one step to a side.
fn random_ends(keys: &[i64], rng: &mut Rng) -> [i64; 2] {
    let first = rng
        .usize(..keys.len() + keys.len() / 50)
        .saturating_sub(keys.len() / 50);
    let reach = (keys.len() as f64).powf(rng.f64() * 1.1) as usize - 1;
    [first, (first + reach).min(keys.len() - 1)].map(|position| keys[position] + rng.i64(-1..=1))
}

fn sorted(keys: impl Iterator<Item = i64>) -> Vec<i64> {
    let mut keys = Vec::from_iter(keys);
    keys.sort_unstable();
    keys
}

#[test]
#[ignore = "needs ../shared"]
fn sums_of_sales_equal_brute_force() {
    let (text, mut rng) = (text("sales.csv.gz"), Rng::with_seed(1));
    let (header, lines) = text.split_once('\n').unwrap();
    let rows = Vec::from_iter(lines.lines().map(|line| {
        let mut cells = line.split(',');
        let time: jiff::Timestamp = format!("{}Z", cells.next().unwrap()).parse().unwrap();
        (
            line,
            [time.as_second(), cells.next().unwrap().parse().unwrap()],
        )
    }));
    fn time(second: i64) -> String {
        jiff::Timestamp::from_second(second).unwrap().to_string()
    }
    let keys = sorted(rows.iter().map(|(_, row)| row[0]));
    let trial = Trial {
        load: "kind=sum&key=InvoiceDate&value=Quantity",
        header,
        rows,
        bounds: (0..QUERIES).map(|_| random_ends(&keys, &mut rng)).collect(),
        ask: |&[from, to]| format!("range?from={}&to={}", time(from), time(to)),
        brute_force: |&[from, to], rows| {
            let (mut count, mut sum, mut min, mut max) = (0, 0, i64::MAX, i64::MIN);
            for &[key, value] in rows {
                if from <= key && key <= to {
                    (count, sum, min, max) =
                        (count + 1, sum + value, min.min(value), max.max(value));
                }
            }
            json!({"count": count, "sum": sum, "min": (count > 0).then_some(min), "max": (count > 0).then_some(max)})
        },
    };
    let (from, to) = (keys[100_000], keys[150_000]);
    trial.run(
        &Sandbox::new(),
        json!({"from": time(from), "to": time(to)}),
        |row| (from..=to).contains(&row[0]),
    );
}

#[test]
#[ignore = "needs ../shared"]
fn windows_of_cities_equal_brute_force() {
    // The file has five decimals at most, so the brute force can count in whole units.
    const UNIT: f64 = 1e5;
    let (text, mut rng) = (text("cities.csv.gz"), Rng::with_seed(2));
    let (header, lines) = text.split_once('\n').unwrap();
    let rows = Vec::from_iter(lines.lines().map(|line| {
        let mut cells = line.rsplit(',').map(|cell| cell.parse::<f64>().unwrap());
        let [weight, x, y] =
            [1.0, UNIT, UNIT].map(|unit| (cells.next().unwrap() * unit).round() as i64);
        (line, [x, y, weight])
    }));
    let [xs, ys] = [0, 1].map(|axis| sorted(rows.iter().map(|(_, row)| row[axis])));
    // Each window has a city on a corner, or just outside it.
    let mut window = || {
        let city = rows[rng.usize(..rows.len())].1;
        [(&xs, city[0]), (&ys, city[1])].map(|(keys, own)| {
            let [low, high] = random_ends(keys, &mut rng);
            let (edge, size) = (own + rng.i64(-1..=1), (high - low) * 20);
            if rng.bool() {
                [edge, edge + size]
            } else {
                [edge - size, edge]
            }
        })
    };
    let trial = Trial {
        load: "kind=points&x=longitude&y=latitude&weight=population&label=name",
        header,
        bounds: (0..QUERIES).map(|_| window()).collect(),
        rows,
        ask: |sides| {
            let [[left, right], [low, high]] =
                sides.map(|side| side.map(|edge| edge as f64 / UNIT));
            format!("window?x_min={left}&x_max={right}&y_min={low}&y_max={high}")
        },
        brute_force: |&[[left, right], [low, high]], rows| {
            let (mut count, mut sum) = (0, 0);
            for &[x, y, weight] in rows {
                if left <= x && x <= right && low <= y && y <= high {
                    (count, sum) = (count + 1, sum + weight);
                }
            }
            json!({"count": count, "sum": sum})
        },
    };
    let is_deleted = |row: &[i64; 3]| (0..=1_000_000).contains(&row[0]) && row[1] >= 5_000_000;
    trial.run(
        &Sandbox::new(),
        json!({"x_min": 0, "x_max": 10, "y_min": 50}),
        is_deleted,
    );
}

#[test]
#[ignore = "needs ../shared"]
fn intervals_equal_brute_force_and_bedtools() {
    for name in ["refseq.chr1.exons.bed.gz", "simpleRepeats.chr1.bed.gz"] {
        let (text, mut rng, sandbox) = (text(name), Rng::with_seed(3), Sandbox::new());
        let rows = Vec::from_iter(text.lines().map(|line| {
            let cells = Vec::from_iter(line.split('\t'));
            (
                line,
                (
                    cells[1].parse::<i64>().unwrap(),
                    cells[2].parse::<i64>().unwrap(),
                    cells[3],
                ),
            )
        }));
        let edges = sorted(rows.iter().flat_map(|(_, row)| [row.0, row.1]));
        let mut range = |number: usize| {
            let [from, to] = random_ends(&edges, &mut rng);
            [
                from,
                if number.is_multiple_of(4) {
                    from + 1
                } else {
                    to.max(from + 2)
                },
            ]
        };
        let trial = Trial {
            load: "kind=interval",
            header: "track name=trial",
            rows,
            bounds: (0..QUERIES).map(&mut range).collect(),
            ask: |&[from, to]| match to - from {
                1 => format!("stab?at={from}&limit=20"),
                _ => format!("overlap?from={from}&to={to}&group=chr1&limit=20"),
            },
            brute_force: |&[from, to], rows| {
                let mut found =
                    Vec::from_iter(rows.iter().filter(|row| row.0 < to && from < row.1));
                found.sort();
                let first = found.iter().take(20).map(
                    |row| json!({"start": row.0, "end": row.1, "group": "chr1", "label": row.2}),
                );
                json!({"count": found.len(), "intervals": Vec::from_iter(first)})
            },
        };
        let deletion = json!({"from": 10_000_000, "to": 30_000_000, "group": "chr1"});
        let server = trial.run(&sandbox, deletion, |row| {
            (10_000_000..30_000_000).contains(&row.0)
        });

        let ranges = trial
            .bounds
            .iter()
            .map(|[from, to]| format!("chr1\t{from}\t{to}\n"));
        sandbox.write("ranges.bed", String::from_iter(ranges));
        let mut bedtools = Command::new("bedtools");
        bedtools
            .args(["intersect", "-c", "-a"])
            .arg(sandbox.path("ranges.bed"))
            .arg("-b")
            .arg(path(name));
        let counted =
            String::from_utf8(bedtools.output().expect("bedtools is installed").stdout).unwrap();
        let theirs = counted
            .lines()
            .map(|line| json!(line.rsplit('\t').next().unwrap().parse::<u64>().unwrap()));
        let queries = trial.bounds.iter().map(|[from, to]| json!({"op": "overlap", "from": from, "to": to, "group": "chr1", "limit": 0}));
        let reply = post(
            &server.client,
            "m/queries?snapshot=2",
            &json!({"queries": Vec::from_iter(queries)}).to_string(),
        );
        let ours = reply["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|result| result["count"].clone());
        assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs), "{name}");
    }
}
