//! What the functions of the standard modules compute.

use crate::all_give;

#[test]
fn maps_and_sets() {
    all_give(&[
        (
            r#"Map.fromListWith (^) [(1, "a"), (2, "b"), (1, "c")]"#,
            r#"Map.fromList [(1, "ca"), (2, "b")]"#,
        ),
        (
            "(Map.null Map.empty, Map.findWithDefault 0 1 Map.empty, try Map.get 2 (Map.singleton 1 1); catch notFound(_) = 7)",
            "(True, 0, 7)",
        ),
        (
            "let m = Map.fromList [(2, 'b'), (1, 'a')] in (Map.lookupMin m, Map.lookupMax m, Map.keys m, Map.values m)",
            "(Just (1, 'a'), Just (2, 'b'), [1, 2], ['a', 'b'])",
        ),
        (
            "Map.mapWithKey (+) (Map.intersectionWith (*) (Map.fromList [(1, 2), (2, 3)]) (Map.singleton 2 5))",
            "Map.fromList [(2, 17)]",
        ),
        (
            "Map.foldlWithKey (λr k v. k :: v :: r) [] (Map.filterWithKey (<) (Map.fromList [(1, 2), (4, 3), (5, 6)]))",
            "[5, 6, 1, 2]",
        ),
        ("Just (Set.map (λn. n / 2) (Set.fromList [1 .. 5]))", "Just (Set.fromList [0, 1, 2])"),
        (
            "let s = Set.fromList [3, 1, 2] in (Set.lookupMin s, Set.lookupMax s, Set.foldl (flip (::)) [] s, Set.isSubsetOf (Set.singleton 2) s)",
            "(Just 1, Just 3, [3, 2, 1], True)",
        ),
        ("Set.fromList [1 .. 20] == Set.fromList (reverse [1 .. 20])", "True"),
        (
            "sort [Set.fromList [2], Set.fromList [1, 3], Set.empty]",
            "[Set.fromList [], Set.fromList [1, 3], Set.fromList [2]]",
        ),
        ("Set.fromList [0.0 / 0, 1, 0.0 / 0]", "Set.fromList [1.0, NaN]"),
    ]);
}

#[test]
fn arrays() {
    all_give(&[
        (
            "(Array.make (-1) 0, Array.generate 3 (* 2), Array.length Array.empty)",
            "(Array.fromList [], Array.fromList [0, 2, 4], 0)",
        ),
        (
            "map (λi. try Array.get i (Array.make 1 7); catch badIndex(j) = j) [-1, 0, 1]",
            "[-1, 7, 1]",
        ),
        (
            "let a = Array.fromList [3, 1, 2] in map Array.toList [Array.sort a, Array.reverse a, Array.filter odd a, Array.slice (-1) 2 a, Array.append a a]",
            "[[1, 2, 3], [2, 1, 3], [3, 1], [3, 1], [3, 1, 2, 3, 1, 2]]",
        ),
        (
            "let a = Array.fromList [3, 1] in (Array.lookup 2 a, Array.findIndex (== 1) a, Array.any even a, Array.all odd a, Array.foldl (-) 0 a)",
            "(Nothing, Just 1, False, True, -4)",
        ),
        (
            "Array.zipWith (+) (Array.make 3 0.5) (Array.mapWithIndex (λi _. toFloat i) (Array.make 2 ()))",
            "Array.fromList [0.5, 1.5]",
        ),
        (
            "let !a = Array.make 2 0; !b = Array.set 0 1 a in (a < b, a == Array.set 0 0 b, a, b)",
            "(True, True, Array.fromList [0, 0], Array.fromList [1, 0])",
        ),
    ]);
}

#[test]
fn sequences() {
    all_give(&[
        (
            "Seq.toList (Seq.take 3 (Seq.drop 2 (Seq.filter odd (Seq.map (* 3) (Seq.from 0)))))",
            "[15, 21, 27]",
        ),
        (
            "Seq.toList (Seq.append (Seq.range 1 2) (Seq.concatMap (Seq.range 1) (Seq.fromList [0, 2])))",
            "[1, 2, 1, 2]",
        ),
        (
            "Seq.toList (Seq.zip (Seq.repeat 'a') (Seq.unfold (λn. if n > 1 then Nothing else Just (n, n + 1)) 0))",
            "[('a', 0), ('a', 1)]",
        ),
        (
            "Seq.toList (Seq.takeWhile (< 20) (Seq.dropWhile (< 2) (Seq.scanl (+) 0 (Seq.iterate (* 2) 1))))",
            "[3, 7, 15]",
        ),
        (
            "let s = Seq.range 1 4 in (Seq.length s, Seq.sum s, Seq.find even s, Seq.any (> 4) s, Seq.all (> 0) s, Seq.null s, Seq.head s)",
            "(4, 10, Just 2, False, True, False, 1)",
        ),
        (
            "Seq.toList (Seq.mapMaybe (λn. if odd n then Just (-n) else Nothing) (Seq.range 1 3))",
            "[-1, -3]",
        ),
        (r#"Seq.toList (Seq.take 1 (Seq.Cons 1 (error "too eager")))"#, "[1]"),
    ]);
}

#[test]
fn strings() {
    all_give(&[
        (
            r#"let s = "aλ😀z" in (String.length s, String.slice 1 3 s, String.take 9 s, String.drop 3 s, String.get 2 s, String.reverse s)"#,
            r#"(4, "λ😀", "aλ😀z", "z", '😀', "z😀λa")"#,
        ),
        (
            r#"(String.indexOf "z" "λλz", String.contains "" "", String.startsWith "ab" "a", String.endsWith "b" "ab", String.endsWith "aab" "ab")"#,
            "(Just 2, True, False, True, False)",
        ),
        (
            r#"(String.split ", " "a, , b", String.split "" "aλ", String.replace "aa" "b" "aaa", String.replace "" "x" "a")"#,
            r#"(["a", "", "b"], ["a", "λ"], "ba", "a")"#,
        ),
        (
            r#"(String.toUpper "straße", String.toLower "ΟΔΟΣ", String.repeat 3 "ab", String.padLeft 3 '0' "é", String.padRight 1 ' ' "ab")"#,
            r#"("STRASSE", "οδος", "ababab", "00é", "ab")"#,
        ),
    ]);
}
