//! The printer, and the check of arenas from outside.

use ltry_frontend::constructor::ConId;
use ltry_frontend::print::{self, Printer, Style};
use ltry_frontend::source::Span;
use ltry_frontend::term::{Handler, Literal, NameId, Term, TermId, Terms, VarId};
use ltry_frontend::unit::{Calculus, Unit};
use ltry_frontend::{Options, analyse_text};

fn parse_as(calculus: Calculus, source: &str) -> Unit {
    let (_, analysis) = analyse_text(source, &Options { calculus, ..Default::default() });
    analysis.unit.unwrap_or_else(|| panic!("{source}: {:?}", analysis.diagnostics))
}

fn parse(source: &str) -> Unit {
    parse_as(Calculus::Try, source)
}

fn printed(unit: &Unit) -> String {
    print::term(&unit.terms, unit.root)
}

fn add(terms: &mut Terms, term: Term) -> TermId {
    terms.add(term, Span::NOWHERE)
}

/// Prints `source` as though each variable and name ending in `'` were spelt without it.
fn with_clashes(source: &str) -> String {
    let mut unit = parse(source);
    let Terms { vars, names, .. } = &mut unit.terms;
    for spelling in vars.values_mut().iter_mut().chain(names.values_mut()) {
        *spelling = spelling.trim_end_matches('\'').into();
    }
    printed(&unit)
}

#[test]
fn canonical_text_prints_as_itself() {
    for source in [
        "λx y. x (λz. z) (throw n(y))",
        "(throw n(x)) y",
        "(try λy. throw n(y); catch n(x) = x) a",
        "try (try a; catch m(x) = x); catch n(x) = try b; catch k(y) = y",
        "try λx. (try a; catch m(y) = y); catch n(x) = (try a; catch k(y) = y); catch m(x) = x",
        "a - (b - c) - d * (e + f) / -g",
        "-(-x) - -1 + f (-1)",
        "(a :: b) :: c ++ d",
        "(a == b) == (c < d) && e || f >> g",
        "a + (λx. x) + b >> if c then d else e",
        "[1, [], (2, 'c', ()), a :: b]",
        r#"["a\n\t\r\0\\\"'é\u{7}\u{a0}", '\'', '"']"#,
        "let x = a in let !y = b in let rec f = g; g = try f; catch n(z) = z; h = f in fix k. k",
        "case a of [] -> 0 | [x, -1] -> x | (x :: _) :: y -> λz. y | (True, \"s\") -> 1 end + 1",
        "f (case a of _ -> b end)",
    ] {
        assert_eq!(printed(&parse(source)), source);
    }
}

#[test]
fn control_forms_print_as_themselves() {
    for (calculus, source) in [
        (Calculus::LambdaMu, "(μa.[a] λx. μ_.[a] x) 1"),
        (
            Calculus::Cdc,
            "let p = newPrompt in pushPrompt p (1 + withSubCont p (λk. pushSubCont k 2))",
        ),
        (Calculus::Iswim, "(catch 1 + throw 2 with λx k. k x) + catch 3 with λx. λy. y"),
        (Calculus::Modal, "choose (νX : Int. 1 + (raise X 1 handle { X x -> x }))"),
        (
            Calculus::Modal,
            "choose (νX : Int. mark X (recall X k. let box u = box 1 in unbox (box u)))",
        ),
    ] {
        assert_eq!(printed(&parse_as(calculus, source)), source);
    }
}

#[test]
fn a_binder_is_renamed_only_where_it_would_capture() {
    for (source, expected) in [
        ("λx x'. x'", "λx x. x"),
        ("λx x'. x x'", "λx x1. x x1"),
        ("λy'. y' x1 (λx'. x) (λx'. x) x", "λy. y x1 (λx2. x) (λx2. x) x"),
        ("let x' = x in x'", "let x = x in x"),
        ("let rec x' = x in x'", "let rec x1 = x in x1"),
        ("case a of (x', y) -> x | x' -> x' end", "case a of (x1, y) -> x | x -> x end"),
        ("λTrue'. True", "λTrue1. True"),
        ("try throw n(a); catch n'(x) = x", "try throw n(a); catch n1(x) = x"),
        ("try throw n'(a); catch n'(x) = throw n(x)", "try throw n(a); catch n(x) = throw n(x)"),
        ("λn'. throw n(n')", "λn. throw n(n)"),
        ("f (throw n(a)) (throw n'(a)) (throw n(a))", "f (throw n(a)) (throw n1(a)) (throw n(a))"),
        ("try a / b; catch divByZero'(x) = x", "try a / b; catch divByZero1(x) = x"),
    ] {
        assert_eq!(with_clashes(source), expected);
    }
}

#[test]
fn a_division_whose_name_is_renamed_is_spelt_out() {
    assert_eq!(
        with_clashes("try (a / b, throw divByZero'(c)); catch divByZero(x) = x"),
        "try (let !x = a in let !y = b in try x / y; catch divByZero(z) = throw divByZero1(z), \
         throw divByZero(c)); catch divByZero1(x) = x"
    );
}

#[test]
fn a_definition_whose_name_is_renamed_is_spelt_out() {
    let main_with = |definitions: &str| {
        let mut unit = parse(&format!(
            "pragma untyped {definitions} def main = try f (throw e'(a)); catch e(x) = x"
        ));
        unit.terms.names.values_mut().fill("e".into());
        unit.root = unit.terms.defs.values().last().expect("main is last").body;
        printed(&unit)
    };
    assert_eq!(
        main_with("def f v = throw e(v)"),
        "try (λv. throw e1(v)) (throw e(a)); catch e1(x) = x"
    );
    assert_eq!(
        main_with("def f v = throw e(f v)"),
        "try (let rec f = λe v. e (f e v) in λv. throw e1(f (λx. throw e1(x)) v)) (throw e(a)); \
         catch e1(x) = x"
    );
}

#[test]
fn a_subterm_is_located_inside_its_parentheses() {
    let unit = parse("f (λx y. g y) [a, b]");
    let located: Vec<_> = (unit.terms.subterms(unit.root).skip(2))
        .filter_map(|id| {
            let shown =
                Printer { locate: Some(id), ..Printer::default() }.print(&unit.terms, unit.root);
            Some(shown.text[shown.located?].to_owned())
        })
        .collect();
    assert_eq!(located, ["f", "λx y. g y", "λy. g y", "g y", "g", "y", "[a, b]", "a", "b", "b"]);
}

fn latex(source: &str) -> String {
    let unit = parse(source);
    Printer { style: Style::Latex, ..Printer::default() }.print(&unit.terms, unit.root).text
}

#[test]
fn latex_has_every_form_of_a_greek_letter() {
    for (source, expected) in [
        ("Γ", r"\Gamma "),
        ("Ρ", r"\mathrm{P} "),
        ("Σ", r"\Sigma "),
        ("Ω₁", r"\Omega _{1}"),
        ("ϑ", r"\vartheta "),
        ("𝛼", r"\alpha "),
        ("ΐ", r"{\acute{{\ddot{\iota }}}}"),
        ("ᾳ", r"{\underset{\iota}{\alpha }}"),
        ("é", r"{\acute{e}}"),
        ("中", r"{\langle\mathtt{U{+}4E2D}\rangle}"),
        ("\"λ中\"", r#"\texttt{"\ensuremath{\lambda }\char92{}u\char123{}4e2d\char125{}"}"#),
    ] {
        assert_eq!(latex(source), expected);
    }
}

#[test]
fn latex_is_printable_ascii() {
    let text: String = ('\0'..='\u{3000}').chain('𝐀'..='𝟿').collect();
    let mut out = ltry_frontend::print::latex::comment(&text);
    ltry_frontend::print::latex::typewriter(&mut out, &text);
    Style::Latex.identifier(&mut out, &text.replace(|it: char| it.is_ascii(), ""));
    assert_eq!(out.chars().find(|&it| it != ' ' && !it.is_ascii_graphic()), None);
}

#[test]
fn latex_escapes_what_is_special() {
    assert_eq!(
        latex(r#"λα x₁. try long_one % 2 * x₁; catch n(_) = "{50%}\\""#),
        concat!(
            r"\lambda \alpha \;x_{1}.\,\mathsf{try}\;\mathit{long\_one} \mathbin{\%} 2 \times x_{1}",
            r#";\;\mathsf{catch}\;n(\_) = \texttt{"\char123{}50\%\char125{}\char92{}\char92{}"}"#
        )
    );
}

#[test]
fn depth_costs_no_native_stack() {
    const DEPTH: usize = 100_000;
    let mut terms = Terms::default();
    let mut improper = add(&mut terms, Term::Literal(Literal::Int(0)));
    let mut binders = Vec::new();
    for _ in 0..DEPTH {
        let x = terms.vars.push("x".into());
        let head = add(&mut terms, Term::Var(x));
        improper = add(&mut terms, Term::Construct(ConId::CONS, [head, improper].into()));
        binders.push(x);
    }
    let root = binders.iter().fold(improper, |body, &x| add(&mut terms, Term::Lambda(x, body)));
    assert_eq!(terms.validate(), Ok(()));
    let text = print::term(&terms, root);
    assert!(text.starts_with("λx x1 x2 ") && text.ends_with(" :: x99998 :: x99999 :: 0"));
}

#[test]
fn a_malformed_arena_is_refused() {
    let sound = parse("case f a of (x, y) -> x end");
    assert_eq!(sound.terms.validate(), Ok(()));
    let (root, next) = (sound.root, TermId(sound.root.0 + 1));
    let handler = Handler { name: NameId(9), payload: VarId(0), body: root };
    let Term::Case(_, arms) = sound.terms[root].clone() else { panic!("it is a case") };
    for (term, fault) in [
        (Term::Var(VarId(99)), "no such variable"),
        (Term::Negate(next), "comes after"),
        (Term::Apply(root, root), "used twice"),
        (Term::Case(root, arms), "used twice"),
        (Term::Construct(ConId::CONS, [root].into()), "number of fields"),
        (Term::Construct(ConId(99), [].into()), "no such constructor"),
        (Term::Try(root, [].into()), "empty"),
        (Term::Try(root, [handler].into()), "no such name"),
        (Term::Literal(Literal::Int(i64::MAX)), "oversized"),
    ] {
        let mut terms = sound.terms.clone();
        add(&mut terms, term);
        assert!(terms.validate().is_err_and(|error| error.contains(fault)), "{fault}");
    }
    let mut terms = sound.terms;
    terms.constructors[ConId::CONS].fields = [].into();
    assert!(terms.validate().is_err());
}
