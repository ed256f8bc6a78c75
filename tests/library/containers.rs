//! Random histories of each container, in which any earlier version may be used again, beside Rust's.

use crate::result;
use fastrand::Rng;
use ltry::Strategy;
use std::collections::{BTreeMap, BTreeSet};

const HISTORIES: u64 = 4;
const STEPS: usize = 120;

/// Gives the source of a new version and its value, given two old ones, which are called `a` and `b`.
type Step<T> = fn(&mut Rng, &T, &T) -> (String, T);

/// Each step is a function in a list, so that the optimiser does not run the history itself.
fn check<T>(first: impl Fn(&mut Rng) -> (String, T), step: Step<T>, shown: fn(&T) -> String) {
    for seed in 0..HISTORIES {
        let rng = &mut Rng::with_seed(seed);
        let (start, value) = first(rng);
        let (mut versions, mut steps) = (vec![value], Vec::new());
        for _ in 0..STEPS {
            let mut age = || if rng.bool() { 0 } else { rng.usize(..versions.len()) };
            let (a, b, newest) = (age(), age(), versions.len() - 1);
            let (source, value) = step(rng, &versions[newest - a], &versions[newest - b]);
            steps.push(format!("({a}, {b}, λa b. {source})"));
            versions.push(value);
        }
        let source = format!(
            "def advance older (i, j, step) = let !a = nth i older; !b = nth j older in step a b :: older
             def main = reverse (foldl advance [{start}] [{}])",
            steps.join(",\n")
        );
        let expected = format!("[{}]", versions.iter().map(shown).collect::<Vec<_>>().join(", "));
        assert_eq!(result(&source, Strategy::Need), expected, "seed {seed}");
    }
}

fn listed<T: std::fmt::Debug>(module: &str, items: impl IntoIterator<Item = T>) -> String {
    format!("{module}.fromList {:?}", items.into_iter().collect::<Vec<_>>())
}

fn some_pairs(rng: &mut Rng) -> (String, BTreeMap<u8, i64>) {
    let pairs: Vec<_> =
        (0..rng.u8(..60)).map(|_| (rng.u8(..80), rng.i64(..).rem_euclid(9))).collect();
    (listed("Map", &pairs), pairs.into_iter().collect())
}

fn map_step(
    rng: &mut Rng,
    a: &BTreeMap<u8, i64>,
    b: &BTreeMap<u8, i64>,
) -> (String, BTreeMap<u8, i64>) {
    let (key, value, mut new) = (rng.u8(..80), rng.i64(0..9), a.clone());
    let source = match rng.u8(..14) {
        0 => return some_pairs(rng),
        1 => {
            new.insert(key, value);
            format!("Map.insert {key} {value} a")
        }
        2 => {
            new.entry(key).and_modify(|old| *old = value - *old).or_insert(value);
            format!("Map.insertWith (-) {key} {value} a")
        }
        3 => {
            new.remove(&key);
            format!("Map.delete {key} a")
        }
        4 => {
            new.pop_first();
            new.pop_last();
            "Map.deleteMin (Map.deleteMax a)".into()
        }
        5 | 6 => {
            new = b.iter().chain(a).map(|(&key, &value)| (key, value)).collect();
            "Map.union a b".into()
        }
        7 => {
            new.retain(|key, _| b.contains_key(key));
            "Map.intersection a b".into()
        }
        8 => {
            new.retain(|key, _| !b.contains_key(key));
            "Map.difference a b".into()
        }
        9 => {
            new.retain(|_, old| *old != value);
            format!("Map.filter (!= {value}) a")
        }
        10 => {
            new.values_mut().for_each(|old| *old += b.len() as i64);
            "Map.map (+ Map.size b) a".into()
        }
        11 => {
            new.retain(|old, _| *old < key);
            new.extend(b.range(key + 1..));
            format!("Map.union (fst (Map.split {key} a)) (snd (Map.split {key} b))")
        }
        12 => {
            new.remove(&key);
            new.extend(b.get_key_value(&key));
            format!("Map.alter (λ_. Map.lookup {key} b) {key} a")
        }
        _ => {
            new.insert(key, a.cmp(b) as i64);
            format!("Map.insert {key} (if a == b then 0 else if a < b then -1 else 1) a")
        }
    };
    (source, new)
}

#[test]
fn maps() {
    check(some_pairs, map_step, |map| listed("Map", map));
}

fn some_elements(rng: &mut Rng) -> (String, BTreeSet<u8>) {
    let elements: Vec<_> = (0..rng.u8(..60)).map(|_| rng.u8(..80)).collect();
    (listed("Set", &elements), elements.into_iter().collect())
}

fn set_step(rng: &mut Rng, a: &BTreeSet<u8>, b: &BTreeSet<u8>) -> (String, BTreeSet<u8>) {
    let x = rng.u8(..80);
    match rng.u8(..8) {
        0 => some_elements(rng),
        1 => (format!("Set.insert {x} a"), a | &[x].into()),
        2 => (format!("Set.delete {x} a"), a - &[x].into()),
        3 => ("Set.union a b".into(), a | b),
        4 => ("Set.intersection a b".into(), a & b),
        5 => ("Set.difference a b".into(), a - b),
        6 => ("Set.filter (λx. not (Set.member x b)) a".into(), a - b),
        _ => (
            "Set.map (λx. x * x % 80) a".into(),
            a.iter().map(|&x| (u32::from(x).pow(2) % 80) as u8).collect(),
        ),
    }
}

#[test]
fn sets() {
    check(some_elements, set_step, |set| listed("Set", set));
}

const LENGTH: usize = 12;

fn array_step(rng: &mut Rng, a: &Vec<i64>, b: &Vec<i64>) -> (String, Vec<i64>) {
    let (i, j, mut new) = (rng.usize(..LENGTH), rng.usize(..LENGTH), a.clone());
    let source = match rng.u8(..8) {
        0..3 => {
            new[i] = b[j] + 1;
            format!("Array.set {i} (Array.get {j} b + 1) a")
        }
        3 => {
            new.swap(i, j);
            format!("Array.swap {i} {j} a")
        }
        4 => {
            new[i] += a.cmp(b) as i64;
            format!("Array.update {i} (+ (if a == b then 0 else if a < b then -1 else 1)) a")
        }
        5 => {
            new[i..].copy_from_slice(&b[i..]);
            format!("Array.append (Array.slice 0 {i} a) (Array.slice {i} {LENGTH} b)")
        }
        6 => {
            (0..=i).for_each(|k| new[k] = b[i - k]);
            format!("foldl (λc k. Array.set k (Array.get ({i} - k) b) c) a [0 .. {i}]")
        }
        _ => {
            new = a.iter().zip(b).map(|(x, y)| (x + y + 1) % 100).collect();
            "Array.zipWith (λx y. (x + y + 1) % 100) a b".into()
        }
    };
    (source, new)
}

#[test]
fn arrays() {
    let first = |_: &mut Rng| (format!("Array.generate {LENGTH} id"), (0..LENGTH as i64).collect());
    check(first, array_step, |array| listed("Array", array));
}

#[test]
fn a_tree_stays_shallow_whatever_order_its_keys_come_in() {
    let source = "def main = let !up = foldl (flip Set.insert) Set.empty [1 .. 20000] in
        let !few = foldl (λs n. Set.union (Set.singleton (-n)) (Set.delete n s)) up [1 .. 19000] in
        (Set.size few, Set.member 20000 few)";
    let program = ltry::Compiler::new().compile("test", source).unwrap();
    // A list in place of a tree would take a hundred times these steps.
    let answer = program.runner().engine(ltry::Engine::Vm).fuel(20_000_000).run().unwrap();
    assert_eq!(answer.value().to_string(), "(20000, True)");
}
