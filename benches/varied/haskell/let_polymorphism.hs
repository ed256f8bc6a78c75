-- Infers the types of random programs with polymorphic lets, keeping the substitution in an association list.
-- It counts the programs that have a type and those that have none, and the type variables that the first needed.
{-# LANGUAGE BangPatterns, StrictData #-}

import Data.List (foldl', intercalate, nub)
import Data.Maybe (fromMaybe)
import System.Environment (getArgs)

data Expr = Lit Int | Var String | Lam String Expr | App Expr Expr | Let String Expr Expr
data Type = TInt | TVar Int | TList Type | TPair Type Type | TFun Type Type
data Scheme = Forall [Int] Type
data State = State {bindings :: Bindings, fresh :: Int}
type Bindings = [(Int, Type)]
type Env = [(String, Scheme)]

resolve :: Bindings -> Type -> Type
resolve bs t@(TVar v) = maybe t (resolve bs) (lookup v bs)
resolve _ t = t

variables :: Bindings -> Type -> [Int]
variables bs t = case resolve bs t of
  TInt -> []
  TVar v -> [v]
  TList a -> variables bs a
  TPair a b -> variables bs a ++ variables bs b
  TFun a b -> variables bs a ++ variables bs b

unify :: Type -> Type -> Bindings -> Either String Bindings
unify s t bs = case (resolve bs s, resolve bs t) of
  (TInt, TInt) -> Right bs
  (TVar v, TVar w) | v == w -> Right bs
  (TVar v, other) -> bind v other
  (other, TVar v) -> bind v other
  (TList a, TList b) -> unify a b bs
  (TPair a b, TPair c d) -> unify a c bs >>= unify b d
  (TFun a b, TFun c d) -> unify a c bs >>= unify b d
  _ -> Left "mismatch"
  where bind v other = if v `elem` variables bs other then Left "infinite type" else Right ((v, other) : bs)

instantiate :: Scheme -> State -> (Type, State)
instantiate (Forall quantified body) state = (copy body, state {fresh = fresh state + length quantified})
  where
    renaming = zip quantified [fresh state ..]
    copy t = case resolve (bindings state) t of
      TInt -> TInt
      TVar v -> TVar (fromMaybe v (lookup v renaming))
      TList a -> TList (copy a)
      TPair a b -> TPair (copy a) (copy b)
      TFun a b -> TFun (copy a) (copy b)

generalise :: Env -> Bindings -> Type -> Scheme
generalise env bs t = Forall (filter (`notElem` fixed) (nub (variables bs t))) t
  where fixed = [v | (_, Forall bound body) <- env, v <- variables bs body, v `notElem` bound]

infer :: Env -> Expr -> State -> Either String (Type, State)
infer _ (Lit _) state = Right (TInt, state)
infer env (Var name) state = case lookup name env of
  Just scheme -> Right (instantiate scheme state)
  Nothing -> Left "unbound variable"
infer env (Lam name body) state = do
  let parameter = TVar (fresh state)
  (result, after) <- infer ((name, Forall [] parameter) : env) body state {fresh = fresh state + 1}
  pure (TFun parameter result, after)
infer env (App f a) state = do
  (function, middle) <- infer env f state
  (argument, after) <- infer env a middle
  let result = TVar (fresh after)
  bs <- unify function (TFun argument result) (bindings after)
  pure (result, State bs (fresh after + 1))
infer env (Let name value body) state = do
  (t, after) <- infer env value state
  infer ((name, generalise env (bindings after) t) : env) body after

primitives :: Env
primitives =
  [ ("add", Forall [] (TFun TInt (TFun TInt TInt))),
    ("pair", Forall [0, 1] (TFun a (TFun b (TPair a b)))),
    ("first", Forall [0, 1] (TFun (TPair a b) a)),
    ("nil", Forall [0] (TList a)),
    ("cons", Forall [0] (TFun a (TFun (TList a) (TList a)))),
    ("fold", Forall [0, 1] (TFun (TFun a (TFun b b)) (TFun b (TFun (TList a) b))))
  ]
  where
    a = TVar 0
    b = TVar 1

next :: Int -> Int
next seed = seed * 48271 `rem` 2147483647

call :: String -> [Expr] -> Expr
call name = foldl' App (Var name)

twice :: Expr
twice = Lam "f" (Lam "v" (App (Var "f") (App (Var "f") (Var "v"))))

-- An expression for a number, but for an occasional slip.
random :: Int -> Int -> Expr
random depth seed
  | depth == 0 = if a `rem` 41 == 0 then Var "nil" else if a `rem` 3 == 0 then Lit b else Var name
  | otherwise = case a `rem` 6 of
      0 -> call "add" [p, q]
      1 -> Let name p q
      2 -> App (Lam name p) q
      3 -> call "first" [call "pair" [p, q]]
      4 -> call "fold" [Lam "x" (Lam "y" p), Lit 0, call "cons" [q, Var "nil"]]
      _ -> Let "twice" twice (call "twice" [Lam name p, q])
  where
    a = next seed
    b = next (seed + 1)
    name = if even b then "x" else "y"
    p = random (depth - 1) a
    q = random (depth - 1) b

check :: Int -> Either String Int
check i = fresh . snd <$> infer primitives program (State [] 2)
  where program = Lam "x" (Lam "y" (call "add" [Lit 1, random 4 (next i)]))

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let tally (!good, !bad, !used) i = case check i of
        Right count -> (good + 1, bad, used + count)
        Left _ -> (good, bad + 1, used)
      (a, b, c) = foldl' tally (0, 0, 0) [1 .. n]
  putStrLn ("(" ++ intercalate ", " (map show [a, b, c]) ++ ")")
