//! The kinds of tokens and nodes.

macro_rules! kinds {
    (
        keywords { $($keyword:ident $keyword_text:literal)* }
        fixed { $($fixed:ident $fixed_text:literal)* }
        other { $($(#[$doc:meta])* $other:ident)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum SyntaxKind {
            $($keyword,)* $($fixed,)* $($(#[$doc])* $other,)*
        }

        impl SyntaxKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$keyword,)* $(Self::$fixed,)* $(Self::$other,)*];

            /// The reserved word spelled `text`. The soft keywords are not reserved.
            pub fn keyword(text: &str) -> Option<Self> {
                match text {
                    $($keyword_text => Some(Self::$keyword),)*
                    _ => None,
                }
            }

            /// The spelling of a keyword or of punctuation.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$keyword => Some($keyword_text),)*
                    $(Self::$fixed => Some($fixed_text),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    keywords {
        FalseKw "False" NoneKw "None" TrueKw "True" AndKw "and" AsKw "as" AssertKw "assert" AsyncKw "async"
        AwaitKw "await" BreakKw "break" ClassKw "class" ContinueKw "continue" DefKw "def" DelKw "del" ElifKw "elif"
        ElseKw "else" ExceptKw "except" FinallyKw "finally" ForKw "for" FromKw "from" GlobalKw "global" IfKw "if"
        ImportKw "import" InKw "in" IsKw "is" LambdaKw "lambda" NonlocalKw "nonlocal" NotKw "not" OrKw "or"
        PassKw "pass" RaiseKw "raise" ReturnKw "return" TryKw "try" WhileKw "while" WithKw "with" YieldKw "yield"
    }
    fixed {
        MatchKw "match" CaseKw "case" TypeKw "type"
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}"
        Comma "," Colon ":" Semicolon ";" Dot "." Ellipsis "..." Arrow "->" Bang "!" Eq "=" ColonEq ":="
        Plus "+" Minus "-" Star "*" At "@" Slash "/" DoubleSlash "//" Percent "%" DoubleStar "**"
        LShift "<<" RShift ">>" Amp "&" Pipe "|" Caret "^" Tilde "~"
        EqEq "==" NotEq "!=" Lt "<" LtEq "<=" Gt ">" GtEq ">="
        PlusEq "+=" MinusEq "-=" StarEq "*=" AtEq "@=" SlashEq "/=" DoubleSlashEq "//=" PercentEq "%="
        DoubleStarEq "**=" LShiftEq "<<=" RShiftEq ">>=" AmpEq "&=" PipeEq "|=" CaretEq "^="
    }
    other {
        /// Blanks, a byte order mark, a line continuation, or a line break that ends no statement.
        Whitespace
        Comment
        /// The line break that ends a logical line.
        Newline
        Name
        Int
        Float
        Imaginary
        /// A whole string or bytes literal, with its prefix and quotes.
        Str
        /// The prefix and opening quotes of an f-string or t-string.
        FStringStart
        FStringText
        FStringEnd
        UnclosedStr
        /// An f-string or t-string whose fields could not be told from its text.
        MalformedFString
        /// A decimal integer with a leading zero.
        MalformedInt
        /// A character that Python does not use.
        Unknown
        /// Seen only by the parser; never in a tree.
        Eof

        Module
        /// From the first statement under a header to the last.
        Block

        ExprStmt AssignStmt AugAssignStmt AnnAssignStmt ReturnStmt RaiseStmt AssertStmt DelStmt PassStmt BreakStmt
        ContinueStmt GlobalStmt NonlocalStmt ImportStmt ImportFromStmt TypeAliasStmt IfStmt WhileStmt ForStmt WithStmt
        TryStmt MatchStmt FunctionDef ClassDef
        /// The tokens of a statement that did not parse, and the block under it if there is one.
        BrokenStmt

        ElifClause ElseClause ExceptClause FinallyClause CaseClause Guard WithItem Decorator ParamList Param
        TypeParamList TypeParam Alias DottedName ArgList KeywordArg
        /// `**value` in a call or a dict.
        DoubleStarred
        DictItem ForClause IfClause FString FStringField FormatSpec

        NameExpr
        /// A number, `True`, `False`, `None` or `...`.
        LiteralExpr
        /// One or more adjacent strings, bytes, f-strings or t-strings.
        StringExpr
        ParenExpr
        /// Includes its parentheses, if it has any.
        TupleExpr
        ListExpr SetExpr DictExpr ListCompExpr SetCompExpr DictCompExpr GeneratorExpr AttributeExpr SubscriptExpr
        SliceExpr CallExpr UnaryExpr BinaryExpr BoolExpr CompareExpr ConditionalExpr WalrusExpr LambdaExpr StarredExpr
        AwaitExpr YieldExpr
        /// The tokens, perhaps none, in the place of a part of a statement that did not parse.
        ErrorExpr

        ValuePattern CapturePattern AsPattern OrPattern ParenPattern SequencePattern StarPattern MappingPattern
        ClassPattern KeywordPattern
    }
}

use SyntaxKind::*;

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Whitespace | Comment)
    }

    pub fn is_statement(self) -> bool {
        (ExprStmt..=BrokenStmt).contains(&self)
    }

    pub fn is_expression(self) -> bool {
        (NameExpr..=ErrorExpr).contains(&self)
    }

    /// `+=` and its kin.
    pub fn is_augmented_assignment(self) -> bool {
        (PlusEq..=CaretEq).contains(&self)
    }

    pub fn is_opening_bracket(self) -> bool {
        matches!(self, LParen | LBracket | LBrace)
    }

    pub fn is_closing_bracket(self) -> bool {
        matches!(self, RParen | RBracket | RBrace)
    }

    /// A keyword that starts a line with a block under it.
    pub(crate) fn starts_header(self) -> bool {
        matches!(
            self,
            IfKw | ElifKw | ElseKw | WhileKw | ForKw | WithKw | TryKw | ExceptKw | FinallyKw
        ) || matches!(self, DefKw | ClassKw | AsyncKw)
    }

    /// A keyword that no valid program has inside brackets.
    pub(crate) fn is_never_bracketed(self) -> bool {
        matches!(
            self,
            DefKw
                | ClassKw
                | ReturnKw
                | ImportKw
                | PassKw
                | RaiseKw
                | DelKw
                | TryKw
                | ExceptKw
                | FinallyKw
        ) || matches!(
            self,
            WhileKw | WithKw | AssertKw | BreakKw | ContinueKw | GlobalKw | NonlocalKw | ElifKw
        )
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

/// The [`rowan::Language`] of Python's trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Python {}

impl rowan::Language for Python {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}
