//! Programs with the three types of number, records, sugar and the standard modules.

use super::common::{CORE, EFFECTS, RECURSION, TRIES};
use super::programs::DEFINITIONS;
use crate::generate::{Grammar, Production};

/// Arithmetic is annotated, since a parameter that only an operator has met would be an `Int`.
pub const LIBRARY: Grammar = Grammar {
    start: "data Point = Point { across : Float, up : Int, later : ~Integer }
            data Later a = Later ~a
            data Wrap a = Wrap a
            data Tree = Leaf | Node Tree Int ~Tree
            type Pairs a = [(Int, a)]
            def twice : Num a => a -> a
            def twice x = x + x
            def keyed : [a] -> Pairs a
            def keyed xs = zip [1 .. 9] xs
            def main = «throw n: Int => !; throw m: Int => !; throw s: String => ! ⊢ Rest»",
    productions: &[CORE, EFFECTS, RECURSION, TRIES, DEFINITIONS, NUMBERS, SUGAR, MODULES],
    types: &[
        "Int",
        "Int",
        "Float",
        "Float",
        "Float",
        "Integer",
        "Integer",
        "String",
        "Point",
        "Point",
        "[Int]",
        "[Float]",
        "(Float, Integer)",
        "Float -> Float",
        "Map Int Float",
        "Set Integer",
        "Array Float",
        "Seq Int",
    ],
    size: 20..160,
};

/// Arrays that are updated while old versions are, or are not, still held in some way.
pub const ARRAYS: Grammar = Grammar {
    start: "data Later a = Later ~a
            data Wrap a = Wrap a
            def shared = Array.generate 3 id
            def main = try («throw n: Int => !; throw m: Int => ! ⊢ <Uses> Int»); catch badIndex(i) = i
            def step : Int -> Array Int -> Array Int throws badIndex(Int)
            def step n a = if n <= 0 then a else step (n - 1) (Array.set (n % 3) (Array.get 0 a + n) a)",
    productions: &[CORE, RECURSION, TRIES, UPDATES],
    types: &[
        "Array Int", "Array Int", "Array Int", "Array Int", "Array Int", "Int",
        "(Array Int, Array Int)", "[Array Int]", "Array Int -> Array Int", "Int -> Array Int",
        "Later (Array Int)", "Wrap (Array Int)", "Array (Array Int)",
    ],
    size: 4..40,
};

const UPDATES: &[Production] = &[
    (
        3,
        "<Uses> Int",
        "let !#a = Array.make 3 0; #b = «#a: Array Int ⊢ a» in
         print (show «#a: Array Int; #b: a ⊢ e») >> print (show «#a: Array Int; #b: a ⊢ e») >> 0",
    ),
    (
        2,
        "<Uses> Int",
        "let #a = «a» in print (show («#a: a ⊢ Array Int», «#a: a ⊢ Array Int»)) >> 0",
    ),
    (1, "<Uses> Int", "print (show (map (λ#i. «#i: Int ⊢ Array Int») [1, 2])) >> 0"),
    (20, "Array Int", "Array.make 3 1"),
    (2, "Array Int", "shared"),
    (20, "Array a", "Array.make 3 «a»"),
    (60, "Array a", "Array.set 0 «a» «Array a»"),
    (60, "Array Int", "Array.set 1 9 «&Array Int»"),
    (30, "Array Int", "Array.update 2 (+ 1) «Array Int»"),
    (20, "Array Int", "step 4 «Array Int»"),
    (10, "Array a", "Array.swap 0 2 «Array a»"),
    (10, "Array a", "foldl (λ#a #i. Array.set #i «#a: Array a ⊢ a» #a) «Array a» [0 .. 2]"),
    (40, "Int", "Array.get 1 «Array Int»"),
    (6, "a", "Array.get 0 «Array a»"),
    (80, "Later a", "Later «a»"),
    (80, "Wrap a", "Wrap «a»"),
    (5, "a", "case «Later b» of Later $x -> «$x: b ⊢ a» end"),
    (5, "a", "case «Wrap b» of #w@(Wrap $x) -> «#w: Wrap b; $x: b ⊢ a» end"),
    (4, "a", "let #v = «b» in let (#x, #y) = (#v, #v) in «#x: b; #y: b ⊢ a»"),
    (4, "a", "foldr «b -> a -> a» «a» «[b]»"),
    (20, "[a]", "map «b -> a» «[b]»"),
    (10, "[a]", "replicate 2 «a»"),
];

const NUMBERS: &[Production] = &[
    (4, "Float", "1.5"),
    (3, "Float", "-0.0"),
    (3, "Float", "(2 : Float)"),
    (2, "Float", "1e19"),
    (2, "Float", "3e-19"),
    (1, "Float", "1.0e300"),
    (1, "Float", "0.0 / 0"),
    (20, "Float", "(«Float» + «Float» : Float)"),
    (10, "Float", "(«Float» - «Float» : Float)"),
    (20, "Float", "(«Float» * «Float» : Float)"),
    (12, "Float", "(«Float» / «Float» : Float)"),
    (4, "Float", "(-«Float» : Float)"),
    (4, "Float", "Float.sqrt «Float»"),
    (2, "Float", "Float.atan2 «Float» «Float»"),
    (4, "Float", "toFloat «Int»"),
    (4, "Float", "toFloat («Integer» : Integer)"),
    (4, "Float", "(twice (abs «Float») : Float)"),
    (4, "Float", "(sum «[Float]» : Float)"),
    (4, "Integer", "(3 : Integer)"),
    (2, "Integer", "(0 : Integer)"),
    (3, "Integer", "(0x7fffffffffffff : Integer)"),
    (3, "Integer", "(-100000000000000000000000 : Integer)"),
    (20, "Integer", "(«Integer» + «Integer» : Integer)"),
    (10, "Integer", "(«Integer» - «Integer» : Integer)"),
    (20, "Integer", "(«Integer» * «Integer» : Integer)"),
    (6, "Integer", "(«Integer» / «Integer» : Integer)"),
    (6, "Integer", "(«Integer» % 7 : Integer)"),
    (4, "Integer", "(twice (-«Integer») : Integer)"),
    (4, "Integer", "toInteger «Int»"),
    (1, "Integer", "toInteger («Float» : Float)"),
    (3, "Int", "toInt («Integer» % 1000 : Integer)"),
    (1, "Int", "round «Float»"),
    (3, "Int", "Bits.xor «Int» (Bits.shiftLeft «Int» «Int»)"),
    (2, "Int", "Bits.count (Bits.wrappingMul «Int» «Int»)"),
    (20, "Bool", "«Float» < «Float»"),
    (10, "Bool", "«Float» >= «Float»"),
    (10, "Bool", "«Float» != «Float»"),
    (15, "Bool", "«Integer» <= «Integer»"),
    (10, "Bool", "compare «e» «e» == LT"),
    (5, "String", "Float.fixed 2 «Float»"),
    (
        2,
        "a",
        "case («Integer» : Integer) of 0 | 3 -> «a» | -100000000000000000000000 -> «a» | _ -> «a» end",
    ),
    (1, "a", "case «Float» of 1.5 -> «a» | 0.0 -> «a» | _ -> «a» end"),
];

const SUGAR: &[Production] = &[
    (10, "Point", "Point 0.5 1 2"),
    (40, "Point", "Point { later = «Integer», up = «Int», across = «Float» }"),
    (30, "Point", "«Point» { up = «Int» }"),
    (20, "Point", "«Point» { later = «Integer», across = «Float» }"),
    (12, "Float", "«Point».across"),
    (6, "Int", "«Point».up"),
    (12, "Integer", "«Point».later"),
    (
        3,
        "a",
        "case «Point» of Point { up = 1 | 2 } -> «a» | Point { across = $x } -> «$x: Float ⊢ a» end",
    ),
    (
        4,
        "a",
        "case «[b]» of #l@($x :: _) if «#l: [b]; $x: b ⊢ Bool» -> «$x: b ⊢ a»
                | [$x] | [_, $x] if «$x: b ⊢ Bool» -> «$x: b ⊢ a» | _ -> «a» end",
    ),
    (3, "a", "«b» |> «b -> a»"),
    (2, "a", "let $x <- (λ#k. #k «b») in «$x: b ⊢ a»"),
    (20, "Float -> Float", "(* («Float» : Float))"),
    (20, "Float -> Float", "((«Float» : Float) -)"),
    (10, "[Int]", "[«Int» % 3 .. 3]"),
    (15, "[a]", "[«$x: b ⊢ a» | $x <- «[b]», «$x: b ⊢ Bool»]"),
    (15, "[a]", "[«#i: Int; $x: b ⊢ a» | #i <- [0 .. «Int» % 3], let $x = «#i: Int ⊢ b»]"),
    (10, "[a]", "[«#x: b; #y: c ⊢ a» | (1 | 3, #x) <- keyed «[b]», #y <- «#x: b ⊢ [c]»]"),
];

const MODULES: &[Production] = &[
    (30, "Map Int a", "Map.fromList (keyed «[a]»)"),
    (40, "Map Int a", "Map.insert «Int» «a» «Map Int a»"),
    (10, "Map Int a", "Map.delete «Int» «Map Int a»"),
    (10, "Map Int a", "Map.unionWith «a -> a -> a» «Map Int a» «Map Int a»"),
    (1, "a", "try Map.get «Int» «Map Int a»; catch notFound(_) = «a»"),
    (40, "Set Integer", "Set.insert «Integer» «Set Integer»"),
    (20, "Set Integer", "Set.map «Integer -> Integer» «Set Integer»"),
    (30, "Array a", "Array.generate 2 «Int -> a»"),
    (40, "Array a", "let !#a = «Array a» in try Array.set «Int» «a» #a; catch badIndex(_) = #a"),
    (1, "a", "Array.foldl «a -> b -> a» «a» «Array b»"),
    (30, "Seq Int", "Seq.take 3 (Seq.iterate «Int -> Int» «Int»)"),
    (30, "Seq a", "Seq.filter «a -> Bool» (Seq.fromList «[a]»)"),
    (5, "[a]", "Seq.toList «Seq a»"),
    (5, "[e]", "sort «[e]»"),
    (3, "Int", "String.length «String»"),
    (8, "String", "String.slice «Int» «Int» «String»"),
    (5, "String", r#"String.replace "1" «String» (String.toUpper «String»)"#),
    (1, "a", r##"write "#w\n" >> «a»"##),
];
