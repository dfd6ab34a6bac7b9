//! Maps against brute force, through histories of random writes.

use super::*;
use crate::{DataFolder, Error, SnapshotId};

/// Takes one equal row out for each of `doomed`, and gives those that were there.
fn take(rows: &mut Vec<Plain>, doomed: &[Plain]) -> Vec<Plain> {
    let take_one = |row| Some(rows.remove(rows.iter().position(|held| held == row)?));
    doomed.iter().filter_map(take_one).collect()
}

fn write_at_random(
    map: &RangeMap,
    kind: MapKind,
    rows: &mut Vec<Plain>,
    rng: &mut Rng,
    span: i64,
) -> Written {
    let most = [2, 10, 150][rng.usize(..3)];
    let mut some: Vec<_> = (0..rng.usize(1..most))
        .map(|_| random_row(kind, rng, span))
        .collect();
    match rng.u8(..10) {
        0 => map.compact(),
        1 | 2 => {
            some.extend(rows.iter().filter(|_| rng.u8(..6) == 0));
            take(rows, &some);
            map.delete(Deletion::Rows(batch(kind, &some)))
        }
        3 => {
            let [from, to, low, high] = random_bounds(rng, span);
            let group = (kind == MapKind::Interval && rng.bool()).then_some("a");
            rows.retain(|&(own, [at, y, _], _)| match kind {
                MapKind::Sum => !(from..=to).contains(&at),
                MapKind::Interval => {
                    !(from..to).contains(&at) || group.is_some_and(|group| group != own)
                }
                MapKind::Points => !(from..=to).contains(&at) || !(low..=high).contains(&y),
            });
            let [from, to, y_min, y_max] = [from, to, low, high].map(|bound| Some(bound.into()));
            map.delete(match kind {
                MapKind::Points => Deletion::Window(Window {
                    x_min: from,
                    x_max: to,
                    y_min,
                    y_max,
                }),
                _ => Deletion::Range {
                    from,
                    to,
                    group: group.map(Into::into),
                },
            })
        }
        _ => {
            rows.extend(&some);
            rows.sort_unstable();
            map.add(batch(kind, &some))
        }
    }
    .unwrap()
}

#[test]
fn every_snapshot_of_a_random_history_equals_brute_force_also_when_opened_again() {
    for (seed, kind) in (0..6).zip(KINDS.into_iter().cycle()) {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let span = [4, 40][seed as usize / 3];
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        assert!(map.create(Shape::new(kind)).unwrap());
        let mut history = vec![Vec::new()];
        for _ in 0..30 {
            let mut rows = history.last().unwrap().clone();
            let written = write_at_random(&map, kind, &mut rows, &mut rng, span);
            assert_eq!(
                written.rows + written.removed - written.added,
                history.last().unwrap().len() as u64
            );
            check(&map.newest().unwrap(), &rows, &mut rng, span);
            history.push(rows);
        }
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        for (rows, number) in history.iter().zip(1..).step_by(3) {
            check(
                &map.snapshot(&SnapshotId(number).into()).unwrap(),
                rows,
                &mut rng,
                span,
            );
        }
        map.history().rollback(&SnapshotId(9).into()).unwrap();
        map.gc(1).unwrap();
        assert_eq!(map.history().verify().unwrap().problems, [""; 0]);
        check(&map.newest().unwrap(), &history[8], &mut rng, span);
    }
}

#[test]
fn set_operations_count_repeated_rows() {
    let mut rng = Rng::with_seed(1);
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        let map = |name| DataFolder::new(folder.path()).map(name).unwrap();
        let [(a, left), (b, right)] = ["a", "b"].map(|name| {
            let rows: Vec<_> = (0..200).map(|_| random_row(kind, &mut rng, 3)).collect();
            map(name).add(batch(kind, &rows)).unwrap();
            (rows, map(name).newest().unwrap())
        });
        let mut rest = a.clone();
        let common = take(&mut rest, &b);
        for (name, operation, mut expected) in [
            ("u", SetOperation::Union, [a, b].concat()),
            ("i", SetOperation::Intersect, common),
            ("d", SetOperation::Difference, rest),
        ] {
            map(name).combine(operation, &left, &right).unwrap();
            expected.sort_unstable();
            check(&map(name).newest().unwrap(), &expected, &mut rng, 3);
            assert!(matches!(
                map(name).combine(operation, &left, &right),
                Err(Error::Exists(_))
            ));
        }
    }
}

#[test]
fn one_more_row_writes_a_small_part_of_the_map() {
    let mut rng = Rng::with_seed(2);
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        let rows: Vec<_> = (0..5000)
            .map(|_| random_row(kind, &mut rng, 100_000))
            .collect();
        map.add(batch(kind, &rows[20..])).unwrap();
        for row in &rows[..20] {
            map.add(batch(kind, &[*row])).unwrap();
        }
        let sizes: Vec<_> = map
            .snapshots(None, 99)
            .unwrap()
            .iter()
            .map(|line| line.info.bytes_added)
            .collect();
        assert!(
            sizes[..20].iter().sum::<u64>() < sizes[20] / 3,
            "{kind}: {sizes:?}"
        );
    }
}
