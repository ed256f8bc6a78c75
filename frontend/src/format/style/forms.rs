//! The layout of each form.

use super::Writer;
use crate::format::outline::{Form, Item, Node};
use crate::format::page::{Gap, INDENT, Piece};
use crate::syntax::token::{Keyword, Token};

impl<'a> Writer<'a> {
    pub(super) fn node(&mut self, &Node { form, ref items }: &Node) {
        match form {
            Form::Entry => self.entry(items),
            Form::Brackets => self.brackets(items),
            Form::Words => self.words(items),
            Form::Negative => {
                self.item(items[0]);
                // Two signs together would start a comment.
                let is_signed = self.outline.tokens[self.next].0 == Token::MINUS;
                self.after(if is_signed { Gap::Space } else { Gap::None }, &items[1..]);
            }
            Form::Application => self.application(items),
            Form::Operator(_) => self.operators(form, items),
            Form::Binder => self.binder(items),
            Form::Let => self.let_in(items),
            Form::If => self.conditional(items),
            Form::Case => self.case(items),
            Form::Try => self.try_catch(items),
        }
    }

    /// The items, with those of each node of one form in its place, as far in as those go.
    fn chain(&self, items: &[Item], form: Form, may_go_on: impl Fn(usize) -> bool) -> Vec<Item> {
        let (mut chain, mut pending) =
            (Vec::new(), Vec::from_iter(items.iter().copied().enumerate().rev()));
        while let Some((index, item)) = pending.pop() {
            match self.inside(item, form).filter(|_| may_go_on(index)) {
                Some(inner) => pending.extend(inner.iter().copied().enumerate().rev()),
                None => chain.push(item),
            }
        }
        chain
    }

    /// Runs of items, each of which but the first starts with one of some tokens.
    fn clauses<'i>(&self, items: &'i [Item], openers: &[Token]) -> Vec<&'i [Item]> {
        items.chunk_by(|_, &next| !openers.iter().any(|&it| self.is(next, it))).collect()
    }

    /// Runs of items, each of which but the last ends with a token.
    fn separated<'i>(&self, items: &'i [Item], separator: Token) -> Vec<&'i [Item]> {
        items.split_inclusive(|&item| self.is(item, separator)).collect()
    }

    fn entry(&mut self, items: &[Item]) {
        match self.token_of(items[0]) {
            Some(Token::Keyword(Keyword::Data)) => self.data(items),
            Some(Token::Keyword(Keyword::Def)) if self.position(items, Token::Equals).is_none() => {
                self.signature(items)
            }
            // In a worksheet, a line at the margin could start another entry.
            None if self.outline.is_worksheet => {
                self.indented(Piece::Indent(INDENT), |this| this.words(items))
            }
            _ => self.equation(items, &[Token::Equals, Token::Defines]),
        }
    }

    fn signature(&mut self, items: &[Item]) {
        let is_throws =
            |&item: &Item| matches!(item, Item::Token(at) if self.outline.quote(at) == "throws");
        let (ty, names) = items
            .split_at(items.iter().skip(2).position(is_throws).map_or(items.len(), |at| at + 2));
        self.block(INDENT, |this| {
            this.filled(&this.clauses(ty, &[Token::Arrow]));
            if !names.is_empty() {
                this.gap(Gap::Break);
                this.block(INDENT, |this| {
                    this.item(names[0]);
                    this.separated(&names[1..], Token::Comma)
                        .into_iter()
                        .for_each(|name| this.thrown(name));
                });
            }
        });
    }

    fn thrown(&mut self, items: &[Item]) {
        self.group(|this| {
            this.after(Gap::Break, &items[..1]);
            let is_bracketed = this.inside(items[1], Form::Brackets).is_some();
            this.after(if is_bracketed { Gap::None } else { Gap::Space }, &items[1..]);
        });
    }

    /// Puts as many runs on each line as fit.
    fn filled(&mut self, runs: &[&[Item]]) {
        runs.iter().for_each(|run| self.group(|this| this.after(Gap::Break, run)));
    }

    fn data(&mut self, items: &[Item]) {
        let (heading, variants) =
            items.split_at(self.position(items, Token::Equals).map_or(0, |at| at + 1));
        let variants = self.clauses(variants, &[Token::Bar]);
        let has_bar = self.is(variants[0][0], Token::Bar);
        self.block(INDENT, |this| {
            this.words(heading);
            for (index, variant) in variants.iter().enumerate() {
                this.gap(if has_bar { Gap::Line } else { Gap::Break });
                if index == 0 && !has_bar && variants.len() > 1 {
                    this.document.push(Piece::Bar { is_optional: true });
                }
                this.words(variant);
            }
        });
    }

    fn brackets(&mut self, items: &[Item]) {
        let [opener, ref inside @ .., closer] = *items else { return self.words(items) };
        let is_padded = self.is(opener, Token::OpenBrace)
            && self.usual_gap() == Gap::Space
            && !inside.is_empty();
        let padding = if is_padded { Gap::Space } else { Gap::None };
        let clauses = self.clauses(inside, &[Token::Bar]);
        let is_word = |&item: &Item| {
            self.token_of(item).is_some()
                || self.inside(item, Form::Words).is_some_and(|it| it.len() == 1)
        };
        let is_filled = self.is(opener, Token::OpenBracket) && inside.iter().all(is_word);
        self.block(usize::from(!is_padded), |this| {
            this.item(opener);
            this.gap(padding);
            for clause in clauses {
                this.gap(Gap::Break);
                let parts = this.separated(clause, Token::Comma);
                let indent = if this.is(clause[0], Token::Bar) { "| ".len() } else { 0 };
                this.block(indent, |this| {
                    if is_filled { this.filled(&parts) } else { this.components(&parts) }
                });
            }
            this.after(padding, &[closer]);
        });
    }

    fn components(&mut self, parts: &[&[Item]]) {
        for part in parts {
            self.gap(Gap::Break);
            if self.position(part, Token::Equals).is_some() {
                self.equation(part, &[Token::Equals]);
            } else {
                self.words(part);
            }
        }
    }

    fn application(&mut self, items: &[Item]) {
        let chain = self.chain(items, Form::Application, |index| index == 0);
        let arguments = chain[1..].chunks(1).collect::<Vec<_>>();
        self.block(INDENT, |this| {
            this.item(chain[0]);
            this.filled(&arguments);
        });
    }

    fn operators(&mut self, form: Form, items: &[Item]) {
        let chain = self.chain(items, form, |_| true);
        self.block(0, |this| {
            for item in chain {
                this.gap(if this.token_of(item).is_some() { Gap::Break } else { Gap::Space });
                this.item(item);
            }
        });
    }

    fn binder<'i>(&mut self, mut items: &'i [Item])
    where
        'a: 'i,
    {
        self.block(0, |this| {
            // The binders in a row stay on one line.
            while let [ref head @ .., last, body] = *items {
                this.words(head);
                this.item(last);
                let Some(inner) = this.inside(body, Form::Binder) else {
                    return this.hanging(&[body]);
                };
                let is_closed = matches!(this.token_of(last), Some(Token::Dot | Token::Arrow));
                let is_lambda =
                    this.is(inner[0], Token::Lambda) && this.is(items[0], Token::Lambda);
                this.gap(if is_lambda && !is_closed { Gap::None } else { Gap::Space });
                items = inner;
            }
        });
    }

    fn let_in<'i>(&mut self, mut items: &'i [Item])
    where
        'a: 'i,
    {
        const IN: Token = Token::Keyword(Keyword::In);
        self.block(0, |this| {
            while let Some(end) = this.position(items, IN) {
                let keywords = items
                    .iter()
                    .take_while(|&&it| {
                        matches!(
                            this.token_of(it),
                            Some(Token::Keyword(Keyword::Let | Keyword::Rec))
                        )
                    })
                    .count();
                this.bindings(&items[..keywords], &items[keywords..end], items[end]);
                this.gap(Gap::Break);
                let body = &items[end + 1..];
                items = this.inside(body[0], Form::Let).unwrap_or(body);
            }
            this.words(items);
        });
    }

    fn bindings(&mut self, keywords: &[Item], bindings: &[Item], closer: Item) {
        let bindings = self.separated(bindings, Token::Semicolon);
        self.group(|this| {
            this.words(keywords);
            if let [only] = bindings[..] {
                this.equation(only, &[Token::Equals]);
            } else {
                this.settle_gap();
                this.indented(Piece::Align(0), |this| this.components(&bindings));
            }
            this.after(Gap::Break, &[closer]);
        });
    }

    fn conditional<'i>(&mut self, mut items: &'i [Item])
    where
        'a: 'i,
    {
        self.block(0, |this| {
            while let [ref test @ .., consequent, otherwise, alternative] = *items {
                this.words(test);
                this.hanging(&[consequent]);
                this.after(Gap::Break, &[otherwise]);
                match this.inside(alternative, Form::If) {
                    Some(inner) => items = inner,
                    None => return this.hanging(&[alternative]),
                }
            }
        });
    }

    fn case(&mut self, items: &[Item]) {
        let start = self.position(items, Token::Keyword(Keyword::Of)).map_or(0, |at| at + 1);
        let (arms, end) = items[start..].split_at(items.len() - start - 1);
        // An arm ends with the body after its arrow, and may have bars within its pattern.
        let ends = (1..arms.len()).filter(|&at| self.is(arms[at - 1], Token::Arrow));
        let ends: Vec<_> = ends.map(|at| at + 1).collect();
        let gap = if ends.len() > 1 { Gap::Line } else { Gap::Break };
        self.block(0, |this| {
            this.words(&items[..start]);
            for (first, end) in
                [0].into_iter().chain(ends.iter().copied()).zip(ends.iter().copied())
            {
                this.gap(gap);
                if !this.is(arms[first], Token::Bar) {
                    this.document.push(Piece::Bar { is_optional: false });
                }
                this.indented(Piece::Indent(INDENT), |this| {
                    this.equation(&arms[first..end], &[Token::Arrow])
                });
            }
            this.after(gap, end);
        });
    }

    /// ISWIM's `catch M with λx k. N` too.
    fn try_catch(&mut self, items: &[Item]) {
        let clauses =
            self.clauses(&items[1..], &[Keyword::Catch, Keyword::With].map(Token::Keyword));
        self.block(0, |this| {
            this.item(items[0]);
            this.hanging(clauses[0]);
            for handler in &clauses[1..] {
                this.gap(Gap::Break);
                this.equation(handler, &[Token::Equals, Token::Dot]);
            }
        });
    }
}
