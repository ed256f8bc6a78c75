-- Hindley-Milner type inference for a small library of list functions, followed by random uses of it. It
-- counts the programs that have a type and those that fail in each way, and hashes the types.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', intercalate)
import System.Environment (getArgs)

data Expr
  = Number Int
  | Name String
  | Lambda String Expr
  | Apply Expr Expr
  | If Expr Expr Expr
  | Let String Expr Expr
  | LetRec String Expr Expr

data Type = TVar Int | TInt | TBool | TList Type | TPair Type Type | TFun Type Type

-- A scheme has the variables that it quantifies, and a type.
data Scheme = Forall [Int] Type

data Failure = Mismatch | Infinite

---- Substitutions ----

-- A trie on the bits of a variable's number, lowest first.
data Trie = Empty | Branch (Maybe Type) Trie Trie

fetch :: Int -> Trie -> Maybe Type
fetch !_ Empty = Nothing
fetch key (Branch here left right) = if key == 0 then here else fetch (key `quot` 2) (if even key then left else right)

store :: Int -> Type -> Trie -> Trie
store key ty Empty = store key ty (Branch Nothing Empty Empty)
store key ty (Branch here left right)
  | key == 0 = Branch (Just ty) left right
  | even key = Branch here (store (key `quot` 2) ty left) right
  | otherwise = Branch here left (store (key `quot` 2) ty right)

-- A type with the bindings at its root followed.
prune :: Trie -> Type -> Type
prune subst (TVar v) | Just bound <- fetch v subst = prune subst bound
prune _ ty = ty

expand :: Trie -> Type -> Type
expand subst ty = case prune subst ty of
  TList a -> TList (expand subst a)
  TPair a b -> TPair (expand subst a) (expand subst b)
  TFun a b -> TFun (expand subst a) (expand subst b)
  simple -> simple

---- Unification ----

occurs :: Trie -> Int -> Type -> Bool
occurs subst v ty = case prune subst ty of
  TVar w -> v == w
  TList a -> occurs subst v a
  TPair a b -> occurs subst v a || occurs subst v b
  TFun a b -> occurs subst v a || occurs subst v b
  _ -> False

bind :: Trie -> Int -> Type -> Either Failure Trie
bind subst v ty = if occurs subst v ty then Left Infinite else Right $! store v ty subst

unify :: Trie -> Type -> Type -> Either Failure Trie
unify !subst s t = case (prune subst s, prune subst t) of
  (TVar v, TVar w) -> Right $! if v == w then subst else store v (TVar w) subst
  (TVar v, other) -> bind subst v other
  (other, TVar w) -> bind subst w other
  (TInt, TInt) -> Right subst
  (TBool, TBool) -> Right subst
  (TList a, TList b) -> unify subst a b
  (TPair a b, TPair c d) -> unify subst a c >>= \more -> unify more b d
  (TFun a b, TFun c d) -> unify subst a c >>= \more -> unify more b d
  _ -> Left Mismatch

---- Inference ----

-- The state has the next unused variable and the substitution so far.
data State = State Int Trie

fresh :: State -> (Type, State)
fresh (State unused subst) = (TVar unused, State (unused + 1) subst)

equate :: Type -> Type -> State -> Either Failure State
equate s t (State unused subst) = State unused <$> unify subst s t

-- The unbound variables of a type are added to a list.
variables :: Trie -> [Int] -> Type -> [Int]
variables subst found ty = case prune subst ty of
  TVar v -> if v `elem` found then found else v : found
  TList a -> variables subst found a
  TPair a b -> variables subst (variables subst found a) b
  TFun a b -> variables subst (variables subst found a) b
  _ -> found

-- The fixed types are those of the enclosing parameters, whose variables must not be quantified.
generalise :: [Type] -> Type -> State -> Scheme
generalise fixed ty (State _ subst) = Forall (filter (`notElem` held) (variables subst [] ty)) (expand subst ty)
  where
    held = foldl' (variables subst) [] fixed

copy :: [(Int, Int)] -> Type -> Type
copy renaming ty = case ty of
  TVar v -> maybe ty TVar (lookup v renaming)
  TList a -> TList (copy renaming a)
  TPair a b -> TPair (copy renaming a) (copy renaming b)
  TFun a b -> TFun (copy renaming a) (copy renaming b)
  _ -> ty

instantiate :: Scheme -> State -> (Type, State)
instantiate (Forall quantified ty) (State unused subst) =
  (copy (zip quantified [unused ..]) ty, State (unused + length quantified) subst)

infer :: [(String, Scheme)] -> [Type] -> Expr -> State -> Either Failure (Type, State)
infer env fixed expr state = case expr of
  Number _ -> Right (TInt, state)
  Name x -> case lookup x env of
    Just scheme -> Right $! instantiate scheme state
    Nothing -> error ("unbound " ++ x)
  Lambda x body -> do
    let !(a, s1) = fresh state
    (b, s2) <- infer ((x, Forall [] a) : env) (a : fixed) body s1
    pure (TFun a b, s2)
  Apply f x -> do
    (tf, s1) <- infer env fixed f state
    (tx, s2) <- infer env fixed x s1
    let !(result, s3) = fresh s2
    (,) result <$> equate tf (TFun tx result) s3
  If test yes no -> do
    (tt, s1) <- infer env fixed test state
    (ty, s2) <- infer env fixed yes =<< equate tt TBool s1
    (tn, s3) <- infer env fixed no s2
    (,) ty <$> equate ty tn s3
  Let x bound body -> do
    (t, s1) <- infer env fixed bound state
    infer ((x, generalise fixed t s1) : env) fixed body s1
  LetRec x bound body -> do
    let !(a, s1) = fresh state
    (t, s2) <- infer ((x, Forall [] a) : env) (a : fixed) bound s1
    s3 <- equate a t s2
    infer ((x, generalise fixed t s3) : env) fixed body s3

---- The programs ----

primitives :: [(String, Scheme)]
primitives =
  [ ("nil", Forall [0] (TList a)),
    ("cons", Forall [0] (TFun a (TFun (TList a) (TList a)))),
    ("null", Forall [0] (TFun (TList a) TBool)),
    ("head", Forall [0] (TFun (TList a) a)),
    ("tail", Forall [0] (TFun (TList a) (TList a))),
    ("pair", Forall [0, 1] (TFun a (TFun b (TPair a b)))),
    ("fst", Forall [0, 1] (TFun (TPair a b) a)),
    ("snd", Forall [0, 1] (TFun (TPair a b) b)),
    ("add", Forall [] (TFun TInt (TFun TInt TInt))) ]
  where
    a = TVar 0; b = TVar 1

call :: String -> [Expr] -> Expr
call f = foldl' Apply (Name f)

function :: [String] -> Expr -> Expr
function params body = foldr Lambda body params

library :: Expr -> Expr
library body =
  LetRec "foldr" (function ["f", "y", "xs"] folding) $
    LetRec "zip" (function ["xs", "ys"] (unlessEmpty xs nil (unlessEmpty ys nil zipping))) $
      foldr (uncurry Let) body plain
  where
    f = Name "f"; x = Name "x"; y = Name "y"; xs = Name "xs"; ys = Name "ys"; nil = Name "nil"
    first list = call "head" [list]
    rest list = call "tail" [list]
    unlessEmpty list = If (call "null" [list])
    folding = unlessEmpty xs y (call "f" [first xs, call "foldr" [f, y, rest xs]])
    zipping = call "cons" [call "pair" [first xs, first ys], call "zip" [rest xs, rest ys]]
    keeping = function ["x", "ys"] (If (call "f" [x]) (call "cons" [x, ys]) ys)
    plain =
      [ ("compose", function ["f", "g", "x"] (call "f" [call "g" [x]])),
        ("flip", function ["f", "x", "y"] (call "f" [y, x])),
        ("twice", function ["f"] (call "compose" [f, f])),
        ("map", function ["f"] (call "foldr" [call "compose" [Name "cons", f], nil])),
        ("filter", function ["f"] (call "foldr" [keeping, nil])),
        ("append", call "flip" [call "foldr" [Name "cons"]]),
        ("concat", call "foldr" [Name "append", nil]),
        ("sum", call "foldr" [Name "add", Number 0]),
        ("unzip", function ["xs"] (call "pair" [call "map" [Name "fst", xs], call "map" [Name "snd", xs]])) ]

names :: [String]
names = words "compose flip twice map filter append concat sum unzip foldr zip cons pair p q head"

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

-- A random expression of some depth, and the seed after it.
generate :: Int -> Int -> (Expr, Int)
generate depth seed
  | depth == 0 = (Name (names !! (r `rem` 16)), r)
  | otherwise = case r `rem` 4 of
      0 -> (Apply a b, t)
      1 -> (call "compose" [a, b], t)
      2 -> (Let "q" a b, t)
      _ -> (call "pair" [a, b], t)
  where
    r = next seed
    (a, s) = generate (depth - 1) r
    (b, t) = generate (depth - 1) s

digest :: Type -> Int
digest ty = case ty of
  TVar _ -> 1
  TInt -> 2
  TBool -> 3
  TList a -> (digest a * 7 + 4) `rem` 1000003
  TPair a b -> (digest a * 11 + digest b * 13 + 5) `rem` 1000003
  TFun a b -> (digest a * 17 + digest b * 19 + 6) `rem` 1000003

check :: (Int, Int, Int, Int) -> Int -> (Int, Int, Int, Int)
check (!typed, !mismatches, !infinities, !hash) seed = case infer primitives [] program (State 2 Empty) of
  Right (ty, State _ subst) -> (typed + 1, mismatches, infinities, (hash * 31 + digest (expand subst ty)) `rem` 1000003)
  Left Mismatch -> (typed, mismatches + 1, infinities, hash)
  Left Infinite -> (typed, mismatches, infinities + 1, hash)
  where
    program = library (function ["p", "q"] (fst (generate 2 seed)))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let (typed, mismatches, infinities, hash) = foldl' check (0, 0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [typed, mismatches, infinities, hash]) ++ ")")
