//! The names of the rules.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Beta,
    Eta,
    Let,
    LetRec,
    Fix,
    Def,
    If,
    Case,
    /// An operator or a built-in function.
    Delta,

    Throw,
    TryThrow,
    TryPass,
    TryNormal,

    C1,
    C2,
    C3,
    C4,
    I1,
    I2,
    I3,
    I4,
    L1,
    L2,
    L3,

    /// The Either evaluator calls itself on a part.
    Eval,
    /// A handler gets a payload, but no continuation.
    Catch,
    /// A call or a delimiter hands on its result.
    Return,

    Structural,
    Renaming,
    Erasing,

    /// CDC moves a frame from `e` to `D`.
    Decompose,
    /// It fills `D` with the value `e`.
    Plug,
    NewPrompt,
    PushPrompt,
    WithSubCont,
    PushSubCont,
    PopPrompt,
    PopContext,

    /// ISWIM turns a misused operand into a throw.
    DeltaError,
    Control,

    LetBox,
    Unbox,
    Choose,
    Handle,
    Recall,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Beta => "β",
            Rule::Eta => "η",
            Rule::Let => "let",
            Rule::LetRec => "let-rec",
            Rule::Fix => "fix",
            Rule::Def => "def",
            Rule::If => "if",
            Rule::Case => "case",
            Rule::Delta => "δ",
            Rule::Throw => "throw",
            Rule::TryThrow => "try-throw",
            Rule::TryPass => "try-pass",
            Rule::TryNormal => "try-normal",
            Rule::C1 => "C1",
            Rule::C2 => "C2",
            Rule::C3 => "C3",
            Rule::C4 => "C4",
            Rule::I1 => "I1",
            Rule::I2 => "I2",
            Rule::I3 => "I3",
            Rule::I4 => "I4",
            Rule::L1 => "L1",
            Rule::L2 => "L2",
            Rule::L3 => "L3",
            Rule::Eval => "eval",
            Rule::Catch => "catch",
            Rule::Return => "return",
            Rule::Structural => "structural",
            Rule::Renaming => "renaming",
            Rule::Erasing => "erasing",
            Rule::Decompose => "decompose",
            Rule::Plug => "plug",
            Rule::NewPrompt => "newPrompt",
            Rule::PushPrompt => "pushPrompt",
            Rule::WithSubCont => "withSubCont",
            Rule::PushSubCont => "pushSubCont",
            Rule::PopPrompt => "pop-prompt",
            Rule::PopContext => "pop-context",
            Rule::DeltaError => "δ-err",
            Rule::Control => "cntrl",
            Rule::LetBox => "let-box",
            Rule::Unbox => "unbox",
            Rule::Choose => "choose",
            Rule::Handle => "handle",
            Rule::Recall => "recall",
        }
    }
}
