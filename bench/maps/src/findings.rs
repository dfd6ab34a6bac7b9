//! Memory, and the paper's own findings: what augmentation costs, what a union shares, and how the
//! four schemes compare.

use std::process::Command;

use augmap::{AugMap, Augmentation, Avl, Balance, Plain, RedBlack, Sum, Treap, WeightBalanced};
use harness::{Report, Target, Unit, interleave, seconds};
use maps::{LARGE, MILLION, entries};

use crate::queries::PROBES;
use crate::{CLOSE_ROUNDS, ENTRIES, Row, add};

pub const ROWS: &[Row] = &[
    ("bytes", memory),
    ("augmentation", augmentation),
    ("schemes", schemes),
];

fn memory(report: &mut Report, _: &str) {
    let program = std::env::current_exe()
        .expect("the suite has a path")
        .with_file_name("maps-memory");
    let output = Command::new(program)
        .output()
        .expect("bench/run builds maps-memory");
    let figures = String::from_utf8_lossy(&output.stdout);
    let figures: Vec<f64> = figures
        .lines()
        .filter_map(|line| line.parse().ok())
        .collect();
    let [entry, point, shared, unshared] = figures[..] else {
        panic!(
            "maps-memory failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    };
    report.limit("bytes per entry", Unit::Bytes, entry, 20.0);
    report.limit("range tree bytes per point", Unit::Bytes, point, 220.0);
    report.row(
        "bytes of n, 10^4 and their union / unshared",
        Unit::Bytes,
        [shared, unshared],
        Target::None,
    );
}

const OPERATIONS: [&str; 4] = ["build", "union", "finds", "inserts"];

/// Times any of `OPERATIONS` on one kind of map.
fn timer<A, B>() -> impl Fn(&str) -> f64
where
    A: Augmentation<Key = u64, Value = u64>,
    B: Balance,
{
    let map = AugMap::<A, B>::build(ENTRIES.clone(), add);
    let other = AugMap::build(entries(LARGE, 2), add);
    let probes = &PROBES.as_slice()[..MILLION / 5];
    move |operation| {
        let mut map = map.clone();
        match operation {
            "build" => {
                let input = ENTRIES.clone();
                seconds(|| AugMap::<A, B>::build(input, add))
            }
            "union" => seconds(|| map.union(other.clone(), add)),
            "finds" => seconds(|| {
                probes
                    .iter()
                    .filter_map(|(key, _)| map.get(key))
                    .sum::<u64>()
            }),
            _ => seconds(|| {
                probes
                    .iter()
                    .filter_map(|&(key, value)| map.insert(key, value))
                    .count()
            }),
        }
    }
}

fn augmentation(report: &mut Report, _: &str) {
    let summed = timer::<Sum<u64, u64>, WeightBalanced>();
    let plain = timer::<Plain<u64, u64>, WeightBalanced>();
    for operation in OPERATIONS {
        let times = interleave(
            CLOSE_ROUNDS,
            [&mut || summed(operation), &mut || plain(operation)],
        );
        report.row(
            &format!("augmentation / none: {operation}"),
            Unit::Seconds,
            times,
            Target::None,
        );
    }
}

fn schemes(report: &mut Report, _: &str) {
    let weight = timer::<Sum<u64, u64>, WeightBalanced>();
    let avl = timer::<Sum<u64, u64>, Avl>();
    let red_black = timer::<Sum<u64, u64>, RedBlack>();
    let treap = timer::<Sum<u64, u64>, Treap>();
    for operation in OPERATIONS {
        let [default, others @ ..] = interleave(
            CLOSE_ROUNDS,
            [
                &mut || weight(operation),
                &mut || avl(operation),
                &mut || red_black(operation),
                &mut || treap(operation),
            ],
        );
        for (scheme, time) in ["AVL", "red-black", "treap"].into_iter().zip(others) {
            let name = format!("{scheme} / weight-balanced: {operation}");
            report.row(&name, Unit::Seconds, [time, default], Target::None);
        }
    }
}
