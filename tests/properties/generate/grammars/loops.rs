//! Small programs that are nearly all loops, and whose `main` takes the size of their work.
//!
//! A loop is a driver, which counts or walks a list or a stream, around a `<Step>`, which says what
//! stands round the recursive call. Every loop has two parameters of state, `acc` and `aux`. Their
//! types are the `s` and `t` of its categories, and `a` is its result.

use crate::generate::{Grammar, Production};

/// A source from the helpers that the productions call, and a `main`.
macro_rules! with_helpers {
    ($main:literal) => {
        concat!(
            "data Later a = Later ~a
             data Tree = Leaf | Node Tree Int ~Tree
             def now (Later x) = x
             def weigh value = length (chars (show value))
             def after !turns x = if turns <= 0 then x else after (turns - 1) x
             ",
            $main
        )
    };
}

/// Any loop: accumulators, recursion that is no tail call, and loops within loops.
pub const LOOPS: Grammar = Grammar {
    start: with_helpers!(
        r#"def main size = size + 0 >>
        try show «<Setting> e»; catch n(x) = "n" ^ show x; catch divByZero(x) = "/" ^ show x"#
    ),
    productions: &[
        TERMS,
        EFFECTS,
        DRIVERS,
        WALKS,
        STEPS,
        SOURCES,
        &[(1, "<Main> a", "«<Loop> a»")],
    ],
    types: &[
        "Int",
        "Int",
        "Int",
        "Int",
        "Int",
        "Int",
        "Int",
        "[Int]",
        "[Int]",
        "Later Int",
        "Bool",
        "Int -> Int",
        "Stream Int",
        "Tree",
        "(Int, Int)",
    ],
    size: 2..8,
};

/// A loop that walks the list that another has built.
pub const PIPELINES: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, WALKING],
    types: &["Int", "Later Int"],
    size: 1..5,
    ..LOOPS
};

const WALKING: &[Production] = &[
    (1, "<Main> a", "«<Walk> a»"),
    (
        6,
        "<List> [a]",
        "[«#i: Int; #j: Int ⊢ a» | #i <- [1 .. «<Count> Int»], #j <- [#i .. #i + 1], «#i: Int; #j: Int ⊢ Bool»]",
    ),
    (6, "<List> [a]", "[«#x: b; #y: Int ⊢ a» | #x <- «<List> [b]», #y <- «#x: b ⊢ [Int]»]"),
    (
        60,
        "<Step> s t a",
        "try «throw #e: Int => !; throw #e(0): <Leave> ⊢ <Exit> a»;
        catch #e($x) = «$x: Int ⊢ <Again> s t a»",
    ),
    (
        50,
        "<List> [Later a]",
        r##"?loud let rec #f !#i !#h #x = if #i < #h
        then Later #x :: #f (#i + 1) #h (print "#p" >> «#i: Int ⊢ a») else [] in #f 0 «<Count> Int» «a»"##,
    ),
];

/// A recursion that builds a chain of closures, which is then applied more than once.
pub const CLOSURE_CHAINS: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, CHAINING],
    types: &["Int", "Later Int", "Later Int", "Later (Later Int)", "Later (Later Int)"],
    size: 1..4,
    ..LOOPS
};

const CHAINING: &[Production] = &[
    (1, "<Main> a", "«<Applied> a»"),
    (3, "<Main> a", "try «<Applied> a»; catch n(_) = «a»"),
    (1, "<Applied> a", "let #h = «<Loop> (Int -> a)» in #h «Int» >> #h «Int»"),
    (4, "<Applied> e", "let #h = «<Loop> (Int -> e)» in show (#h «Int») >> #h «Int»"),
    (1, "<Applied> a", "forEach «<Loop> (Int -> a)» «<List> [Int]» >> «a»"),
    (24, "<Spare> a", "throw n(0)"),
    (12, "<Again> s t (b -> c)", "«&<Call> s t (b -> c)» «<Dormant> s» aux"),
    (12, "<Link> a", "if size < 0 then aux >> «a» else «&<Next> a»"),
    (20, "<End> s t (b -> s)", "λ_. acc"),
    (100, "Later Int", "Later (size - 1)"),
    (300, "Later Int", "Later («&Int» + 1)"),
    // The result is the state, not yet evaluated.
    (30, "<Loop> (b -> Later s)", "let rec #f #i acc aux = if #i <= 0 then λ_. Later acc
        else «#i: Int; acc: s; aux: t; #f (#i - 1): <Call> s t (b -> Later s) ⊢ <Step> s t (b -> Later s)» in
        #f «<Count> Int» «<Input> s» «<Spare> t»"),
];

/// Loops whose state and result are pairs, which their callers take apart, keep, or both.
pub const PAIRS: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, PAIRING],
    types: &["Int", "Int", "[Int]", "(Int, Int)", "Later Int"],
    size: 1..6,
    ..LOOPS
};

const PAIRING: &[Production] = &[
    (3, "<Main> a", "case «<Loop> (b, a)» of (#x, #y) -> «#x: b ⊢ Int» >> #y end"),
    (1, "<Main> a", "let !#p = «<Loop> (a, Int)» in weigh (snd #p) >> fst #p"),
    (1, "<Main> a", "fst (head [«<Loop> (a, Int)», («a», 0)])"),
    (
        300,
        "<Step> s t (b, c)",
        "case «<Again> s t (b, c)» of (#x, #y) -> «#x: b; #y: c ⊢ (b, c)» end",
    ),
    (200, "<Step> s t (b, c)", "case «<Again> s t (b, c)» of (#x, #y) -> («#x: b ⊢ b», #y) end"),
    (
        60,
        "<Step> s t (b, c)",
        "let !#p = «<Again> s t (b, c)» in if «Bool» then #p else (fst #p, «c»)",
    ),
    (200, "<End> s t (b, c)", "(«b», «c»)"),
];

/// Loops that are given a pair of functions, which they apply, pass on, or wrap in new ones.
pub const DICTIONARIES: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, CONSULTING],
    types: &["Int", "Int", "[Int]", "Later Int"],
    size: 2..7,
    ..LOOPS
};

const CONSULTING: &[Production] = &[
    (1, "<Main> a", "let rec #f #i acc aux = if #i <= 0 then snd aux acc
        else «#i: Int; acc: s; aux: (s -> s, s -> a); #f (#i - 1): <Call> s (s -> s, s -> a) a ⊢ <Step> s (s -> s, s -> a) a» in
        #f «<Count> Int» «<Input> s» «<Dictionary> (s -> s, s -> a)» >> #f «<Count> Int» «s» «<Dictionary> (s -> s, s -> a)»"),
    (1, "<Dictionary> (s -> s, s -> a)", "(λ#x. «#x: s ⊢ s», λ#y. «#y: s ⊢ a»)"),
    (40, "<Again> s (s -> s, s -> a) a", "«&<Call> s (s -> s, s -> a) a» (fst aux acc) aux"),
    (8, "<Again> s (s -> s, s -> a) a", "«&<Call> s (s -> s, s -> a) a» acc (fst aux, λ#x. snd aux (fst aux #x))"),
    (8, "<Again> s (s -> s, s -> a) a", "«&<Call> s (s -> s, s -> a) a» (fst aux acc) («s -> s», snd aux)"),
];

/// A recursion in its own accumulator, beside a list that each level either inherits or makes anew.
pub const NESTED_FOLDS: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, NESTING],
    types: &["Int"],
    size: 1..3,
    ..LOOPS
};

const NESTING: &[Production] = &[
    (1, "<Main> a", "let rec #f !#i acc !aux = if #i <= 0 then (case aux of [] -> acc | #x :: _ -> #x + acc end)
        else «#i: Int; acc: Int; aux: [Int]; #f (#i - 1): <Call> Int [Int] Int; #f 0: <Last> Int [Int] Int ⊢ <Nest> Int» in
        #f size «Int» (range 1 size)"),
    (3, "<Nest> Int", "let !#l = «<Held> [Int]» in «&<Last> Int [Int] Int» («&<Call> Int [Int] Int» (acc + «Int») aux) #l"),
    (1, "<Nest> Int", "let !#l = «<Held> [Int]» in «&<Last> Int [Int] Int» («&<Call> Int [Int] Int» acc #l) aux"),
    (1, "<Nest> Int", "let !#l = «<Held> [Int]» in length (take 2 #l) + «&<Call> Int [Int] Int» acc aux"),
    (6, "<Held> [Int]", "aux"),
    (2, "<Held> [Int]", "range 1 size"),
    (1, "<Held> [Int]", "reverse aux"),
    (2, "<Held> [Int]", "(case «<Held> [Int]» of [] -> aux | _ :: #r -> #r end)"),
    (1, "<Held> [Int]", "(if «Bool» then «<Held> [Int]» else aux)"),
    (1, "<Held> [Int]", "fst (after 1 («<Held> [Int]», 0))"),
    (1, "<Held> [Int]", "now (after 1 (Later «<Held> [Int]»))"),
    (1, "<Held> [Int]", "after 1 (λ_. «<Held> [Int]») 0"),
    (1, "<Held> [Int]", "(try (let !#l = «<Held> [Int]» in after 1 (throw #e(#l))); catch #e(#m) = #m)"),
];

/// Work on a long stream or on large lists, which only a careless order holds in memory at once.
pub const BULK: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, STAGES],
    types: &["Int"],
    size: 1..5,
    ..LOOPS
};

/// A long walk along a stream, inside thunks and tries, whose result is needed after the stream's start.
pub const HELD_STREAMS: Grammar = Grammar {
    productions: &[TERMS, EFFECTS, DRIVERS, WALKS, STEPS, SOURCES, HOLDING],
    size: 1..3,
    ..BULK
};

const HOLDING: &[Production] = &[
    (1, "<Main> a", "let rec #f !#n !#r #v = if #n > 0 then #f (#n - 1) #r #v else if streamHead #r > «Int» then #v + 1 else #v - 1 in
        «#f: <Pick> Int ⊢ <Picking> Int»"),
    (1, "<Picking> Int", "let !#s = after 1 «<Stream> (Stream Int)» in «&<Pick> Int» 1 #s «#s: Stream Int ⊢ <Far> Int»"),
    (1, "<Picking> Int", "let !#s = after 1 (from 1) in let !#l = after 1 (Later «#s: Stream Int ⊢ <Far> Int») in
        «&<Pick> Int» 1 #s (now #l + streamNth 2 #s) - now #l"),
    (4, "<Far> Int", "streamNth size «&Stream Int»"),
    (2, "<Far> Int", "sum (streamTake size (streamMap «Int -> Int» «&Stream Int»))"),
    (2, "<Far> Int", "now (after 1 (Later «<Far> Int»))"),
    (1, "<Far> Int", "«<Far> Int» - «<Far> Int»"),
    (1, "<Far> Int", "(try after 1 (let !#x = «<Far> Int» in throw #e(#x)); catch #e(#y) = #y)"),
    (1, "<Far> Int", "(try 1 + after 1 «<Far> Int»; catch #e(#y) = #y)"),
];

/// A constant that has names, and is mentioned under different handlers.
pub const CONSTANTS: Grammar = Grammar {
    start: with_helpers!(
        r#"def size = 3
        def table = if «Bool» then «<Setting> e» else if «Bool» then throw n(1) else 1 / (size - «Int») >> «e»
        def shown = try show table; catch n(x) = "n" ^ show x; catch divByZero(x) = "/" ^ show x
        def main turns = join "," [if odd i then shown else try show table; catch n(x) = "m"; catch divByZero(_) = "0"
          | i <- [0 .. turns]]"#
    ),
    size: 1..4,
    ..LOOPS
};

/// [`BULK`] with no effects, and with `size` and `stream` left for the property to bind.
pub const ONE_STREAM: Grammar =
    Grammar { start: with_helpers!("def main = «stream: Stream Int ⊢ <Stages> Int»"), ..BULK };

const STAGES: &[Production] = &[
    (4, "<Main> a", "let !#s = from 1 in «#s: Stream Int ⊢ <Stages> a»"),
    (1, "<Main> a", "let rec #f #i acc aux = if #i <= 0 then «#i: Int; acc: [Int]; aux: t ⊢ <End> [Int] t a»
        else «#i: Int; acc: [Int]; aux: t; #f (#i - 1): <Call> [Int] t a ⊢ <Step> [Int] t a» in
        #f «<Count> Int» «[Int]» «t»"),
    (60, "<Step> [b] t Int", "«<Again> [b] t Int» + length acc"),
    (12, "<Again> [b] t a", "«&<Call> [b] t a» «<List> [b]» aux"),
    (3, "<Stages> Int", "let !#l = «3: <Extent> Int ⊢ <Reading> [Int]» in
        let !#v = «size: <Extent> Int ⊢ <Reading> Int» in foldl «Int -> Int -> Int» #v #l"),
    (2, "<Stages> Int", "let !#h = «<Reading> (Int -> Int)» in let !#u = #h «Int» in
        let !#v = «<Reading> Int» in #h #v + #u"),
    (1, "<Stages> a", "streamNth 1 (let !#t = streamTail «&Stream Int» in More «a» (More «#t: Stream Int ⊢ <Reading> a» (repeat «a»)))"),
    (1, "<Stages> a", "let #u = «<Reading> Int»; #v = «<Reading> Int» in «#u: Int; #v: Int ⊢ <Loop> a»"),
    (2, "<Stages> a", "let rec #f #i acc aux = if #i <= 0 then «acc: Int; aux: Int ⊢ <End> Int Int a»
        else «#i: Int; acc: Int; aux: Int; #f (#i - 1): <Call> Int Int a ⊢ <Step> Int Int a» in
        #f «<Count> Int» «<Reading> Int» «<Reading> Int»"),
    (4, "<Reading> Int", "streamNth «&<Extent> Int» «&Stream Int»"),
    (2, "<Reading> [Int]", "streamTake «&<Extent> Int» «&Stream Int»"),
    (5, "<Reading> a", "let rec #f #n #s acc aux = if #n <= 0 then «acc: s; aux: t ⊢ <End> s t a»
        else case #s of More #i #r ->
          «#i: Int; acc: s; aux: t; #f (#n - 1) #r: <Call> s t a ⊢ <Step> s t a» end in
        #f «&<Extent> Int» «&Stream Int» «s» «t»"),
    (5, "<Reading> (b -> c)", "let rec #f #i acc aux = if #i <= 0
        then (case acc of More #x _ -> «#x: Int; aux: t ⊢ b -> c» end)
        else «aux: t; #f (#i - 1): <Call> (Stream Int) t (b -> c) ⊢ <Step> (Stream Int) t (b -> c)» in
        #f «&<Extent> Int» «&Stream Int» «t»"),
    (1, "<Extent> Int", "size"),
    (1, "<Extent> Int", "3"),
];

/// Each takes a bounded time, but for those that look at the whole of a value or start a loop.
const TERMS: &[Production] = &[
    (3, "Int", "0"),
    (3, "Int", "1"),
    (3, "Int", "2"),
    (2, "Int", "size"),
    (4, "Bool", "True"),
    (4, "Bool", "False"),
    (9, "[Int]", "[3, 0]"),
    (9, "Later Int", "Later (size * size)"),
    (9, "Stream Int", "from 1"),
    (9, "Tree", "Node Leaf 2 Leaf"),
    (6, "a -> a", "λ$x. $x"),
    (150, "a -> b", "λ$x. «$x: a ⊢ b»"),
    (20, "a -> b", "λ!$x. «$x: a ⊢ b»"),
    (10, "a", "if «Bool» then «a» else «a»"),
    (4, "a", "let $x = «b» in «$x: b ⊢ a»"),
    (6, "a", "«&b» >> «a»"),
    (4, "a", "if «&Int» > 99999 then «a» else «a»"),
    (3, "a", "«&b -> a» «b»"),
    (2, "a", "after 2 «a»"),
    (2, "a", "«<Loop> a»"),
    (30, "Int", "«Int» + «Int»"),
    (8, "Int", "«Int» - «Int»"),
    (5, "Int", "«&Int» * «&Int» % 1000"),
    (6, "Int", "now «&Later Int»"),
    (6, "Int", "length «&[b]»"),
    (10, "Int", "weigh «&e»"),
    (3, "Int", "streamHead «&Stream Int»"),
    (1, "Int", "max «Int» «Int»"),
    (50, "Bool", "«Int» < «Int»"),
    (20, "Bool", "«&Int» == «Int»"),
    (20, "Bool", "«&Int» < size"),
    (20, "Bool", "even «Int»"),
    (5, "Bool", "«&e» < «e»"),
    (5, "Bool", "elem «Int» «&[Int]»"),
    (8, "Bool", "«Bool» && «Bool»"),
    (40, "[a]", "«a» :: «[a]»"),
    (30, "[a]", "«<List> [a]»"),
    (150, "Later a", "Later «a»"),
    (60, "Stream a", "More «a» «Stream a»"),
    (40, "Stream a", "streamTail «&Stream a»"),
    (60, "Tree", "Node Leaf «Int» «Tree»"),
    (100, "(a, b)", "(«a», «b»)"),
];

/// Some passes move only code without effects, so half of the programs have none of these.
const EFFECTS: &[Production] = &[
    (1, "<Setting> a", "«<Main> a»"),
    (1, "<Setting> a", "«loud: <Mark>; throw n: Int => ! ⊢ <Main> a»"),
    (3, "Int", r##"?loud print "#p" >> 1"##),
    (30, "Later Int", r##"?loud Later (print "#p" >> 1)"##),
    (5, "a", r##"?loud print "#p" >> «a»"##),
    (2, "a", "?loud print (show «&Int») >> «a»"),
    (4, "Int", "?loud «Int» / «Int»"),
    (1, "<Spare> a", "?loud throw n(0)"),
    (1, "<Input> a", "?loud «<Dormant> a»"),
];

const DRIVERS: &[Production] = &[
    (
        10,
        "<Loop> a",
        "let rec #f #i acc aux = if #i <= 0 then «acc: s; aux: t ⊢ <End> s t a»
        else «#i: Int; acc: s; aux: t; #f (#i - 1): <Call> s t a ⊢ <Step> s t a» in
        #f «<Count> Int» «<Input> s» «<Spare> t»",
    ),
    (
        8,
        "<Loop> a",
        "let rec #f !#i !#h acc aux = if #i < #h
        then «#i: Int; acc: s; aux: t; #f (#i + 1) #h: <Call> s t a ⊢ <Step> s t a»
        else «acc: s; aux: t ⊢ <End> s t a» in #f 0 «<Count> Int» «<Input> s» «<Spare> t»",
    ),
    (
        3,
        "<Loop> a",
        "let rec #f !#i !acc aux = if #i == 0 then «acc: s; aux: t ⊢ <End> s t a»
        else «#i: Int; acc: s; aux: t; #f (#i - 1): <Call> s t a ⊢ <Step> s t a» in
        #f «<Count> Int» «<Input> s» «<Spare> t»",
    ),
    (
        1,
        "<Loop> a",
        "let rec #f #i acc aux = if #i <= 0 then «acc: s; aux: t ⊢ <End> s t a»
        else «#i: Int; acc: s; aux: t; #g #i: <Call> s t a ⊢ <Step> s t a»;
        #g #i acc aux = «#i: Int; acc: s; aux: t; #f (#i - 1): <Call> s t a ⊢ <Step> s t a» in
        #f «<Count> Int» «<Input> s» «<Spare> t»",
    ),
    (
        1,
        "<Loop> a",
        "let rec #f #n #s acc aux = if #n <= 0 then «acc: s; aux: t ⊢ <End> s t a»
        else case #s of More #i #r ->
          «#i: Int; acc: s; aux: t; #f (#n - 1) #r: <Call> s t a ⊢ <Step> s t a» end in
        #f «<Count> Int» «<Stream> (Stream Int)» «<Input> s» «<Spare> t»",
    ),
    (3, "<Loop> a", "«<Walk> a»"),
    (1, "<Loop> a", "let #v = «<Loop> b» in «#v: b ⊢ <Loop> a»"),
    (1, "<Loop> a", "streamNth «<Count> Int» «<Stream> (Stream a)»"),
    (6, "<Count> Int", "size"),
    (1, "<Count> Int", "2"),
    (6, "<Input> a", "«a»"),
    (12, "<Spare> a", "«<Input> a»"),
    // It mentions what it never evaluates, which can make a `try` stuck or keep data alive.
    (1, "<Dormant> a", "?loud if size < 0 then throw n(0) else «a»"),
    (3, "<Dormant> a", "?aux if size < 0 then aux >> «a» else «a»"),
];

const WALKS: &[Production] = &[
    (
        12,
        "<Walk> a",
        "let rec #f #l acc aux = case #l of [] -> «acc: s; aux: t ⊢ <End> s t a»
        | #i :: #r -> «acc: s; aux: t; #i: b; #r: [b]; #f #r: <Call> s t a ⊢ <Step> s t a» end in
        #f «<List> [b]» «<Input> s» «<Spare> t»",
    ),
    (1, "<Walk> a", "foldl «a -> b -> a» «a» «<List> [b]»"),
    (1, "<Walk> a", "foldr «b -> a -> a» «a» «<List> [b]»"),
    (1, "<Walk> Int", "sum «<List> [Int]»"),
    (2, "<Walk> Int", "foldl (+) 4611686018427387900 «<List> [Int]»"),
    (1, "<Walk> Bool", "any «b -> Bool» «<List> [b]»"),
];

const STEPS: &[Production] = &[
    (30, "<Step> s t a", "«<Again> s t a»"),
    (6, "<Step> s t a", "if «Bool» then «<Step> s t a» else «<Step> s t a»"),
    (5, "<Step> s t a", "if «Bool» then «<Step> s t a» else «a»"),
    (4, "<Step> s t a", "«b» >> «<Step> s t a»"),
    (4, "<Step> s t a", "let $x = «b» in «$x: b ⊢ <Step> s t a»"),
    (3, "<Step> s t a", "let !#r = «<Again> s t a» in «#r: a ⊢ a»"),
    (3, "<Step> s t a", "let #r = «<Again> s t a» in «#r: a ⊢ a»"),
    (5, "<Step> s t a", "after 2 «<Again> s t a»"),
    (4, "<Step> s t a", "try «throw #e: Int => ! ⊢ <Step> s t a»; catch #e($x) = «$x: Int ⊢ a»"),
    (
        6,
        "<Step> s t a",
        "try «throw #e: Int => !; throw #e(0): <Leave> ⊢ <Exit> a»; catch #e($x) = «$x: Int ⊢ <Step> s t a»",
    ),
    (10, "<Step> s t Int", "«Int» + «<Again> s t Int»"),
    (10, "<Step> s t Int", "«<Again> s t Int» + «Int»"),
    (500, "<Step> s t [b]", "«b» :: «<Again> s t [b]»"),
    (200, "<Step> s t [s]", "acc :: «<Again> s t [s]»"),
    (200, "<Step> s t [Later s]", "Later acc :: «<Again> s t [Later s]»"),
    (60, "<Step> s t [b]", "if «Bool» then «b» :: «<Again> s t [b]» else «<Again> s t [b]»"),
    (20, "<Step> s t [b]", "[«b», «b»] ++ «<Again> s t [b]»"),
    (200, "<Step> s t (Stream b)", "More «b» «<Again> s t (Stream b)»"),
    (15, "<Step> s t (Later b)", "Later (now «<Again> s t (Later b)»)"),
    (40, "<Step> s t Tree", "Node «<Again> s t Tree» «Int» «Tree»"),
    (40, "<Step> s t Tree", "Node Leaf «Int» «<Again> s t Tree»"),
    (
        300,
        "<Step> s t (b -> c)",
        "let #g = «<Again> s t (b -> c)» in λ#x. «#x: b; #g #x: <Next> c ⊢ <Link> c»",
    ),
    (
        30,
        "<Step> s t (b -> c)",
        "let !#g = «<Again> s t (b -> c)» in λ#x. «#x: b; #g #x: <Next> c ⊢ <Link> c»",
    ),
    (30, "<Step> s t (b -> c)", "compose «<Again> s t (b -> c)» «b -> b»"),
    //
    (3, "<Again> s t a", "«&<Call> s t a» acc aux"),
    (4, "<Again> s t a", "«&<Call> s t a» «s» aux"),
    (2, "<Again> s t a", "«&<Call> s t a» «s» «t»"),
    (2, "<Again> s t a", "«&<Call> s t a» (if «Bool» then «s» else «&s») aux"),
    (1, "<Again> s t a", "«&<Call> s t a» «<Dormant> s» aux"),
    (1, "<Again> s s a", "«&<Call> s s a» aux acc"),
    (4, "<Again> Int t a", "«&<Call> Int t a» (acc + «Int») aux"),
    //
    (3, "<End> s t a", "«a»"),
    (1, "<End> s t a", "«&b» >> «<End> s t a»"),
    (6, "<End> s t s", "acc"),
    (2, "<End> s t t", "aux"),
    (3, "<End> Int Int Int", "acc + aux"),
    (3, "<End> Int Int Int", "aux + acc"),
    (20, "<End> s t [b]", "[]"),
    (6, "<End> [b] t Int", "length acc"),
    (6, "<End> s t (Later s)", "Later acc"),
    (12, "<End> s t (b -> c)", "λ#x. «#x: b ⊢ <End> s t c»"),
    //
    (2, "<Exit> a", "«<Leaving> a»"),
    (3, "<Exit> a", "«<Leaving> Int» >> «a»"),
    (3, "<Exit> Int", "«Int» + «<Leaving> Int»"),
    (4, "<Leaving> a", "if «<Test> Bool» then «&<Leave>» else «a»"),
    (4, "<Leaving> a", "if «&Int» > 99999 then «a» else if «<Test> Bool» then «&<Leave>» else «a»"),
    (1, "<Leaving> a", "if «<Test> Bool» then «<Leaving> a» else «a»"),
    (2, "<Test> Bool", "«Bool»"),
    (3, "<Test> Bool", "weigh «&[e]» > «Int»"),
    (2, "<Test> Bool", "«&Int» < size"),
    //
    (2, "<Link> a", "«&<Next> a»"),
    (3, "<Link> a", "if «&Int» > 99999 then «a» else «&<Next> a»"),
    (2, "<Link> a", "if size < 0 then aux >> «a» else «&<Next> a»"),
    (2, "<Link> a", "?loud if size < 0 then throw n(0) else «&<Next> a»"),
    (2, "<Link> a", "if «Bool» then «&<Next> a» else «a»"),
    (1, "<Link> a", "«b» >> «<Link> a»"),
    (3, "<Link> Int", "«Int» + «&<Next> Int»"),
    (3, "<Link> Int", "«&<Next> Int» - «Int»"),
];

const SOURCES: &[Production] = &[
    (8, "<List> [a]", "«<Loop> [a]»"),
    (
        8,
        "<List> [a]",
        "let rec #f !#i !#h = if #i < #h then «#i: Int ⊢ a» :: #f (#i + 1) #h else [] in #f 0 «<Count> Int»",
    ),
    (
        10,
        "<List> [a]",
        "let rec #f !#i !#h #x = if #i < #h then #x :: #f (#i + 1) #h «#i: Int; #x: a ⊢ a» else [] in #f 0 «<Count> Int» «a»",
    ),
    (5, "<List> [Int]", "range 1 «<Count> Int»"),
    (4, "<List> [a]", "map «b -> a» «<List> [b]»"),
    (2, "<List> [a]", "filter «a -> Bool» «<List> [a]»"),
    (1, "<List> [a]", "take «<Count> Int» «<List> [a]»"),
    (1, "<List> [a]", "reverse «<List> [a]»"),
    (1, "<List> [a]", "replicate «<Count> Int» «a»"),
    (1, "<List> [a]", "zipWith «b -> Int -> a» «<List> [b]» (range 1 size)"),
    (1, "<List> [a]", "streamTake «<Count> Int» «<Stream> (Stream a)»"),
    (4, "<Stream> (Stream Int)", "from «Int»"),
    (2, "<Stream> (Stream a)", "iterate «a -> a» «a»"),
    (1, "<Stream> (Stream a)", "repeat «a»"),
    (2, "<Stream> (Stream a)", "streamMap «b -> a» «<Stream> (Stream b)»"),
    (1, "<Stream> (Stream a)", "let rec #s = More «a» (streamMap «a -> a» #s) in #s"),
];
