{-# LANGUAGE BangPatterns #-}
-- A normaliser by evaluation for the worksheets in this folder. It writes what `ltry run --normalize` does,
-- for a term in which no binder needs renaming.
import qualified Data.ByteString.Builder as B
import Data.Char (isAlphaNum, isDigit, isSpace)
import Data.List (elemIndex, isPrefixOf)
import qualified Data.Map as Map
import System.Environment (getArgs)
import System.IO

data Term = Var !Int | Lam String !Term | App !Term !Term | Global Value

data Value = Closure String [Value] !Term | Free !Int | Stuck !Value Value

data Normal = Level !Int | Under String !Normal | Applied !Normal !Normal

eval :: [Value] -> Term -> Value
eval env (Var index) = env !! index
eval env (Lam name body) = Closure name env body
eval env (App function (Var index)) = case drop index env of value : _ -> apply (eval env function) value
eval env (App function argument) = apply (eval env function) (eval env argument)
eval _ (Global value) = value

apply :: Value -> Value -> Value
apply (Closure _ env body) argument = eval (argument : env) body
apply stuck argument = Stuck stuck argument

quote :: Int -> Value -> Normal
quote !depth (Closure name env body) = Under name (quote (depth + 1) (eval (Free depth : env) body))
quote _ (Free level) = Level level
quote depth (Stuck function argument) = Applied (quote depth function) (quote depth argument)

tokens :: String -> [String]
tokens "" = []
tokens text@(c : rest)
  | isSpace c = tokens rest
  | isWord c = let (word, after) = span isWord text in word : tokens after
  | otherwise = [c] : tokens rest
  where isWord c = isAlphaNum c && c /= 'λ'

parse :: Map.Map String Value -> [String] -> [String] -> (Term, [String])
parse globals = term
  where
    term scope ("λ" : rest) =
      let (names, _ : after) = break (== ".") rest
          (body, left) = term (reverse names ++ scope) after
       in (foldr Lam body names, left)
    term scope input = uncurry (arguments scope) (atom scope input)
    arguments scope function input@(next : _)
      | next /= ")" = let (argument, rest) = atom scope input in arguments scope (App function argument) rest
    arguments _ function input = (function, input)
    atom scope ("(" : rest) = drop 1 <$> term scope rest
    atom scope (word : rest)
      | all isDigit word = (Lam "f" (Lam "x" (iterate (App (Var 1)) (Var 0) !! read word)), rest)
      | otherwise = (maybe (Global (globals Map.! word)) Var (elemIndex word scope), rest)

numeral :: Normal -> Maybe Int
numeral (Under _ (Under _ body)) = count 0 body
  where
    count !n (Applied (Level 0) rest) = count (n + 1) rest
    count n (Level 1) = Just n
    count _ _ = Nothing
numeral _ = Nothing

write :: [B.Builder] -> Normal -> B.Builder
write names (Level level) = names !! level
write names normal@(Under _ _) = B.charUtf8 'λ' <> binders names normal
  where
    binders names (Under name body) =
      let spelt = B.stringUtf8 name
       in spelt <> case body of
            Under _ _ -> B.char7 ' ' <> binders (names ++ [spelt]) body
            _ -> B.string7 ". " <> write (names ++ [spelt]) body
write names (Applied function argument) = write names function <> B.char7 ' ' <> bracketed argument
  where
    bracketed variable@(Level _) = write names variable
    bracketed other = B.char7 '(' <> write names other <> B.char7 ')'

main :: IO ()
main = do
  [path] <- getArgs
  file <- openFile path ReadMode
  hSetEncoding file utf8
  entries <- map tokens . filter (\line -> not (any (`isPrefixOf` line) ["--", "pragma"])) . lines <$> hGetContents file
  let value = eval [] . fst . parse globals []
      globals = Map.fromList [(name, value body) | name : "=" : body <- entries]
      normal = quote 0 (value (last (filter (not . null) entries)))
  hSetBinaryMode stdout True
  B.hPutBuilder stdout (maybe (write [] normal) B.intDec (numeral normal) <> B.char7 '\n')
