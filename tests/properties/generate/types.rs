//! The types by which a grammar says what fits where.

use std::collections::BTreeMap;
use std::iter::Peekable;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// A lower-case letter. `e` stands only for types that can be compared and shown.
    Variable(char),
    /// Also `->`, `[]` and `,` over their arguments, and `!` for what never returns.
    Named(String, Vec<Type>),
    /// `a b => c`: text that is a term only with all its arguments.
    Form(Vec<Type>, Box<Type>),
}

pub type Instance = BTreeMap<char, Type>;

impl Type {
    pub fn parse(text: &str) -> Type {
        let spaced = "()[],".chars().fold(text.to_owned(), |t, c| t.replace(c, &format!(" {c} ")));
        let Some((arguments, result)) = spaced.split_once("=>") else {
            return function(&mut spaced.split_whitespace().peekable());
        };
        let tokens = &mut arguments.split_whitespace().peekable();
        Type::Form(std::iter::from_fn(|| atom(tokens)).collect(), Type::parse(result).into())
    }

    pub fn map_variables(&self, replace: &mut dyn FnMut(char) -> Type) -> Type {
        let mut all = |types: &[Type]| types.iter().map(|ty| ty.map_variables(replace)).collect();
        match self {
            Type::Variable(variable) => replace(*variable),
            Type::Named(name, arguments) => Type::Named(name.clone(), all(arguments)),
            Type::Form(arguments, result) => {
                Type::Form(all(arguments), result.map_variables(replace).into())
            }
        }
    }

    /// What this type's variables must be for it to equal `target`.
    pub fn instance_for(&self, target: &Type) -> Option<Instance> {
        let mut instance = Instance::new();
        self.fit(target, &mut instance).then_some(instance)
    }

    /// Whether this type can equal `target`, given `instance` and what is added to it.
    pub fn fit(&self, target: &Type, instance: &mut Instance) -> bool {
        match (self, target) {
            (Type::Variable(v), _) => {
                target.may_replace(*v)
                    && instance.entry(*v).or_insert_with(|| target.clone()) == target
            }
            (Type::Named(own, patterns), Type::Named(name, arguments)) => {
                own == name && patterns.iter().zip(arguments).all(|(p, ty)| p.fit(ty, instance))
            }
            _ => false,
        }
    }

    pub fn may_replace(&self, variable: char) -> bool {
        let is_term =
            !matches!(self, Type::Form(..)) && !self.is_declarations() && !self.is_category();
        is_term && (variable != 'e' || self.is_first_order())
    }

    /// The last argument of a category is the type of what it stands for.
    pub fn is_category(&self) -> bool {
        matches!(self, Type::Named(name, _) if name.starts_with('<'))
    }

    /// Whether its text may not stand in parentheses.
    pub fn is_bare(&self) -> bool {
        self.is_declarations() || matches!(self, Type::Named(name, _) if name == "<Arms>")
    }

    /// `Rest` is the end of one definition's body and all the definitions after it.
    pub fn is_declarations(&self) -> bool {
        matches!(self, Type::Named(name, _) if name == "Rest")
    }

    pub fn is_jump(&self) -> bool {
        matches!(self, Type::Form(_, result) if matches!(&**result, Type::Named(name, _) if name == "!"))
    }

    fn is_first_order(&self) -> bool {
        matches!(self, Type::Named(name, arguments)
            if name != "->" && name != "Stream" && arguments.iter().all(Type::is_first_order))
    }

    /// Each list of arguments that makes a `target` of something of this type.
    pub fn ways_to(&self, target: &Type) -> Vec<Vec<Type>> {
        let mut ways = Vec::new();
        let (arguments, result) = match self {
            Type::Form(arguments, result) => (&arguments[..], &**result),
            Type::Named(name, parts) if name == "->" => (&parts[..1], &parts[1]),
            Type::Named(name, _) if name == "!" && !target.is_declarations() => {
                return vec![vec![]];
            }
            _ => return if self == target { vec![vec![]] } else { ways },
        };
        ways.extend((self == target).then(Vec::new));
        ways.extend(result.ways_to(target).iter().map(|more| [arguments, more].concat()));
        ways
    }

    /// The term that shrinking tries in place of any other of this type.
    pub fn simplest(&self) -> String {
        let Type::Named(name, arguments) = self else { panic!("no term has the type {self:?}") };
        let inner: Vec<_> = arguments.iter().map(Type::simplest).collect();
        match name.as_str() {
            "Term" => "a".into(),
            "Int" => "1".into(),
            "Float" => "1.0".into(),
            "Integer" => "(1 : Integer)".into(),
            "Point" => "Point 1 1 1".into(),
            "Map" => "Map.empty".into(),
            "Set" => "Set.empty".into(),
            "Seq" => "Seq.Nil".into(),
            "Array" => format!("Array.make 3 ({})", inner[0]),
            "Bool" => "True".into(),
            "Char" => "'a'".into(),
            "String" => "\"s\"".into(),
            "[]" => "[]".into(),
            "Maybe" => "Nothing".into(),
            "Tree" => "Leaf".into(),
            "," => format!("({}, {})", inner[0], inner[1]),
            "->" => format!("λ_. {}", inner[1]),
            "Later" => format!("Later ({})", inner[0]),
            "Wrap" => format!("Wrap ({})", inner[0]),
            "Stream" => format!("fix s. More ({}) s", inner[0]),
            "Rest" => "0".into(),
            "Both" => format!("Both ({}) ({})", inner[0], inner[1]),
            "Mixed" => "Neither".into(),
            "<Pattern>" => "_".into(),
            "<Arms>" => format!("_ -> {}", inner[1]),
            _ if self.is_category() => inner[inner.len() - 1].clone(),
            _ => panic!("no term has the type {name}"),
        }
    }
}

type Tokens<'t> = Peekable<std::str::SplitWhitespace<'t>>;

fn function(tokens: &mut Tokens) -> Type {
    let mut head = atom(tokens).expect("a type");
    if let Type::Named(_, arguments) = &mut head {
        arguments.extend(std::iter::from_fn(|| atom(tokens)));
    }
    match tokens.next_if_eq(&"->") {
        Some(arrow) => Type::Named(arrow.into(), vec![head, function(tokens)]),
        None => head,
    }
}

fn atom(tokens: &mut Tokens) -> Option<Type> {
    let token = tokens.next_if(|token| ![")", "]", ",", "->"].contains(token))?;
    Some(match token {
        "(" | "[" => {
            let first = function(tokens);
            match tokens.next() {
                Some("]") => Type::Named("[]".into(), vec![first]),
                Some(",") => {
                    let pair = Type::Named(",".into(), vec![first, function(tokens)]);
                    tokens.next();
                    pair
                }
                _ => first,
            }
        }
        _ if token.starts_with(char::is_lowercase) => Type::Variable(token.chars().next()?),
        _ => Type::Named(token.into(), Vec::new()),
    })
}
