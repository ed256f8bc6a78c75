-- Checks proofs about Church numerals in a small dependent type theory, comparing types by normalisation by evaluation.
-- The proofs are read from S-expressions, and some of them are wrong.
{-# LANGUAGE BangPatterns, StrictData #-}

import Control.Monad (foldM, unless)
import Data.List (elemIndex, foldl')
import System.Environment (getArgs)

data Sexp = Atom String | Group [Sexp]

-- A variable in a term is a de Bruijn index, and one in a value is a level.
data Term = Var Int | Universe | Pi Term Term | Lam Term | App Term Term
data Value = VUniverse | VPi Value Closure | VLam Closure | VVar Int | VApp Value Value
data Closure = Closure [Value] Term

type Checked = Either Int

---- Reading ----

tokens :: String -> [String]
tokens = words . concatMap (\c -> if c == '(' || c == ')' then [' ', c, ' '] else [c])

-- The expressions before the next closing bracket, and the tokens after it.
items :: [String] -> ([Sexp], [String])
items input = case input of
  [] -> ([], [])
  ")" : rest -> ([], rest)
  "(" : rest -> let (inner, after) = items rest; (others, left) = items after in (Group inner : others, left)
  word : rest -> let (others, left) = items rest in (Atom word : others, left)

resolve :: [String] -> Sexp -> Checked Term
resolve scope sexp = case sexp of
  Atom "U" -> pure Universe
  Atom name -> maybe (Left 1) (pure . Var) (elemIndex name scope)
  Group [Atom "fn", Group names, body] -> lambdas scope names body
  Group [Atom "all", Atom name, domain, body] -> Pi <$> resolve scope domain <*> resolve (name : scope) body
  Group [Atom "->", domain, body] -> Pi <$> resolve scope domain <*> resolve ("" : scope) body
  Group (f : args) -> foldl' App <$> resolve scope f <*> mapM (resolve scope) args
  Group [] -> Left 2

lambdas :: [String] -> [Sexp] -> Sexp -> Checked Term
lambdas scope names body = case names of
  [] -> resolve scope body
  Atom name : rest -> Lam <$> lambdas (name : scope) rest body
  _ -> Left 2

---- Evaluation ----

enter :: Closure -> Value -> Value
enter (Closure env body) !x = eval (x : env) body

apply :: Value -> Value -> Value
apply f !x = case f of VLam closure -> enter closure x; _ -> VApp f x

eval :: [Value] -> Term -> Value
eval env term = case term of
  Var index -> env !! index
  Universe -> VUniverse
  Pi domain body -> VPi (eval env domain) (Closure env body)
  Lam body -> VLam (Closure env body)
  App f x -> apply (eval env f) (eval env x)

-- Whether two values have the same normal form, up to η.
convertible :: Int -> Value -> Value -> Bool
convertible depth a b = case (a, b) of
  (VUniverse, VUniverse) -> True
  (VVar i, VVar j) -> i == j
  (VApp f x, VApp g y) -> convertible depth f g && convertible depth x y
  (VPi d c, VPi e k) -> convertible depth d e && convertible (depth + 1) (enter c (VVar depth)) (enter k (VVar depth))
  (VLam c, _) -> convertible (depth + 1) (enter c (VVar depth)) (apply b (VVar depth))
  (_, VLam k) -> convertible (depth + 1) (apply a (VVar depth)) (enter k (VVar depth))
  _ -> False

---- Checking ----

-- How many variables there are, their values and their types.
data Context = Context Int [Value] [Value]

define :: Context -> Value -> Value -> Context
define (Context depth env types) value ty = Context (depth + 1) (value : env) (ty : types)

check :: Context -> Term -> Value -> Checked ()
check context@(Context depth _ _) term ty = case (term, ty) of
  (Lam body, VPi domain closure) -> check (define context (VVar depth) domain) body (enter closure (VVar depth))
  _ -> do
    found <- infer context term
    unless (convertible depth found ty) (Left 3)

infer :: Context -> Term -> Checked Value
infer context@(Context depth env types) term = case term of
  Var index -> pure (types !! index)
  Universe -> pure VUniverse
  Pi domain body -> do
    check context domain VUniverse
    check (define context (VVar depth) (eval env domain)) body VUniverse
    pure VUniverse
  Lam _ -> Left 4
  App f x -> do
    ty <- infer context f
    case ty of
      VPi domain closure -> check context x domain >> pure (enter closure (eval env x))
      _ -> Left 5

-- Adds a definition, written as a name, a type and a term, to the names and the context.
declare :: ([String], Context) -> String -> Checked ([String], Context)
declare (scope, context@(Context _ env _)) text = case fst (items (tokens text)) of
  [Atom name, typeText, termText] -> do
    typeTerm <- resolve scope typeText
    term <- resolve scope termText
    check context typeTerm VUniverse
    let ty = eval env typeTerm
    check context term ty
    pure (name : scope, define context (eval env term) ty)
  _ -> Left 2

---- The proofs ----

library :: [String]
library =
  [ "Nat U (all N U (-> (-> N N) (-> N N)))",
    "zero Nat (fn (N s z) z)",
    "suc (-> Nat Nat) (fn (n N s z) (s (n N s z)))",
    "add (-> Nat (-> Nat Nat)) (fn (a b N s z) (a N s (b N s z)))",
    "mul (-> Nat (-> Nat Nat)) (fn (a b N s) (a N (b N s)))",
    "Eq (all A U (-> A (-> A U))) (fn (A x y) (all P (-> A U) (-> (P x) (P y))))",
    "refl (all A U (all x A (Eq A x x))) (fn (A x P p) p)",
    "sym (all A U (all x A (all y A (-> (Eq A x y) (Eq A y x))))) (fn (A x y e) (e (fn (w) (Eq A w x)) (refl A x)))" ]

numeral :: Int -> String
numeral n = if n == 0 then "zero" else "(suc " ++ numeral (n - 1) ++ ")"

-- Every fifth development claims that a product is one more than it is.
development :: Int -> [String]
development i =
  [ "a Nat " ++ numeral (i `rem` 7 + 6),
    "b Nat " ++ numeral (i `rem` 11 + 4),
    "left Nat (mul a (mul b (add a b)))",
    "right Nat (add (mul (mul a a) b) (mul (mul b b) a))",
    "spread (Eq Nat left right) (refl Nat left)",
    "back (Eq Nat right left) (sym Nat left right spread)",
    "swap (Eq Nat (mul a b) (add (mul b a) " ++ numeral (if i `rem` 5 == 2 then 1 else 0) ++ ")) (refl Nat (mul a b))" ]

-- Counts the definitions in the accepted developments, and sums the reasons for rejecting the others.
main :: IO ()
main = do
  [arg] <- getArgs
  let base = either (\reason -> error ("the library is wrong: " ++ show reason)) id (foldM declare ([], Context 0 [] []) library)
      step (!accepted, !reasons) i = case foldM declare base (development i) of
        Right (scope, _) -> (accepted + length scope, reasons)
        Left reason -> (accepted, reasons + reason * i)
      (accepted, reasons) = foldl' step (0, 0) [1 .. read arg]
  putStrLn ("(" ++ show accepted ++ ", " ++ show reasons ++ ")")
