//! Where each form may be broken, and how far its lines are indented.

mod forms;

use super::outline::{Form, Item, Outline};
use super::page::{Gap, INDENT, Piece};
use crate::syntax::token::{Keyword, Token};
use crate::unit::Calculus;

struct Writer<'a> {
    outline: &'a Outline<'a>,
    document: Vec<Piece>,
    /// The next token.
    next: usize,
    /// Whether the gap before it has been chosen.
    has_gap: bool,
}

pub fn document(outline: &Outline) -> Vec<Piece> {
    let mut writer = Writer { outline, document: Vec::new(), next: 0, has_gap: false };
    for &entry in &outline.entries {
        writer.gap(Gap::Entry);
        writer.item(Item::Node(entry));
    }
    writer.gap(Gap::Entry);
    writer.document
}

impl<'a> Writer<'a> {
    fn token_of(&self, item: Item) -> Option<Token> {
        if let Item::Token(at) = item { Some(self.outline.tokens[at].0) } else { None }
    }

    fn is(&self, item: Item, token: Token) -> bool {
        self.token_of(item) == Some(token)
    }

    fn position(&self, items: &[Item], token: Token) -> Option<usize> {
        items.iter().position(|&item| self.is(item, token))
    }

    /// The items of a node, if it has this form.
    fn inside(&self, item: Item, form: Form) -> Option<&'a [Item]> {
        let Item::Node(node) = item else { return None };
        Some(&self.outline.nodes[node]).filter(|node| node.form == form).map(|node| &node.items[..])
    }

    /// The first choice for a gap stands. Two letters of one word are never parted.
    fn gap(&mut self, gap: Gap) {
        if !std::mem::replace(&mut self.has_gap, true) {
            self.document
                .push(Piece::Gap(if self.is_within_word() { Gap::None } else { gap }, self.next));
        }
    }

    fn is_within_word(&self) -> bool {
        let is_letter =
            |&(token, _): &(Token, _)| token.word().is_some() || token == Token::Underscore;
        let pair =
            self.next.checked_sub(1).and_then(|last| self.outline.tokens.get(last..=self.next));
        pair.is_some_and(|pair| pair.iter().all(is_letter))
            && self.outline.gap(self.next).is_empty()
    }

    /// The gap that the two tokens have where no form says otherwise.
    fn usual_gap(&self) -> Gap {
        use Token::{
            At, Bang, CloseBracket, CloseParen, Comma, Dot, Lambda, OpenBracket, OpenParen,
            Semicolon, Square, Tilde,
        };
        let (outline, at) = (self.outline, self.next);
        let before = |distance| at.checked_sub(distance).map(|at| outline.tokens[at].0);
        let is_joined = match (before(2), before(1), outline.tokens[at].0) {
            (_, Some(OpenParen | OpenBracket | Lambda | Bang | Tilde | At | Dot | Square), _) => {
                true
            }
            (_, _, CloseParen | CloseBracket | Comma | Semicolon | Dot | At) => true,
            (_, Some(Token::Keyword(Keyword::Mu | Keyword::Nu)), _) => {
                !outline.quote(at - 1).is_ascii()
            }
            (Some(Token::Keyword(Keyword::Throw | Keyword::Catch)), Some(name), OpenParen) => {
                name.word().is_some() && outline.calculus == Calculus::Try
            }
            // What is left of these is the `<-` of a binding, and the sign of a number in a pattern.
            (_, Some(Token::LESS), Token::MINUS) => outline.gap(at).is_empty(),
            (earlier, Some(Token::MINUS), next) => {
                next.is_number()
                    && !(earlier == Some(Token::LESS) && outline.gap(at - 1).is_empty())
            }
            (_, Some(Token::Capital(_)), Token::OpenBrace) => {
                outline.calculus == Calculus::Modal && outline.quote(at - 1) == "Box"
            }
            _ => false,
        };
        if is_joined { Gap::None } else { Gap::Space }
    }

    fn settle_gap(&mut self) {
        if !self.has_gap {
            self.gap(self.usual_gap());
        }
    }

    fn item(&mut self, item: Item) {
        self.settle_gap();
        match item {
            Item::Token(at) => {
                self.document.push(Piece::Token(at));
                (self.next, self.has_gap) = (at + 1, false);
            }
            Item::Node(node) => crate::descend(|| self.node(&self.outline.nodes[node])),
        }
    }

    fn words(&mut self, items: &[Item]) {
        items.iter().for_each(|&item| self.item(item));
    }

    fn after(&mut self, gap: Gap, items: &[Item]) {
        if !items.is_empty() {
            self.gap(gap);
            self.words(items);
        }
    }

    fn group(&mut self, inside: impl FnOnce(&mut Self)) {
        self.document.push(Piece::Group);
        inside(self);
        self.document.push(Piece::EndOfGroup);
    }

    fn indented(&mut self, indent: Piece, inside: impl FnOnce(&mut Self)) {
        self.document.push(indent);
        inside(self);
        self.document.push(Piece::EndOfIndent);
    }

    /// A group whose later lines start so far in from its first token.
    fn block(&mut self, indent: usize, inside: impl FnOnce(&mut Self)) {
        self.settle_gap();
        self.indented(Piece::Align(indent), |this| this.group(inside));
    }

    /// A body, which goes on the next line, indented, unless all of it fits on this one.
    fn hanging(&mut self, body: &[Item]) {
        self.indented(Piece::Indent(INDENT), |this| {
            this.group(|this| this.after(Gap::Break, body))
        });
    }

    /// `left sign body`, or mere words if there is no such sign.
    fn equation(&mut self, items: &[Item], signs: &[Token]) {
        let sign = signs.iter().find_map(|&sign| self.position(items, sign));
        let (left, body) = items.split_at(sign.map_or(items.len(), |at| at + 1));
        self.words(left);
        self.hanging(body);
    }
}
