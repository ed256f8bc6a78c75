//! What lies between two tokens.

/// How something is set apart from what comes before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Separation {
    Space,
    LineBreak,
    BlankLine,
}

pub struct Comment<'a> {
    pub before: Separation,
    pub text: &'a str,
}

pub struct Trivia<'a> {
    pub comments: Vec<Comment<'a>>,
    /// That of the token after them.
    pub last: Separation,
}

/// The length of the comment that a text starts with.
fn comment_length(text: &str) -> usize {
    if !text.starts_with("{-") {
        return text.find('\n').unwrap_or(text.len());
    }
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0, 0);
    while at < bytes.len() {
        match &bytes[at..] {
            [b'{', b'-', ..] => (depth, at) = (depth + 1, at + 2),
            [b'-', b'}', ..] if depth == 1 => return at + 2,
            [b'-', b'}', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    text.len()
}

impl<'a> Trivia<'a> {
    /// The lexer has found nothing but space and comments in the text.
    pub fn of(mut gap: &'a str) -> Self {
        let mut comments = Vec::new();
        loop {
            let rest = gap.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
            let before = match gap[..gap.len() - rest.len()].matches('\n').count() {
                0 => Separation::Space,
                1 => Separation::LineBreak,
                _ => Separation::BlankLine,
            };
            if rest.is_empty() {
                return Trivia { comments, last: before };
            }
            let (text, after) = rest.split_at(comment_length(rest));
            comments.push(Comment { before, text: text.trim_end() });
            gap = after;
        }
    }

    /// Whether its comments need a line to end among them.
    pub fn breaks_line(&self) -> bool {
        let is_apart = |it: &Comment| it.before != Separation::Space || it.text.contains('\n');
        self.comments.iter().any(is_apart)
            || !self.comments.is_empty() && self.last != Separation::Space
    }
}
