//! ECMAScript 2023, after its specification and Annex B. The tree is derived, and borrows its text
//! from the input.
//!
//! The specification reads `(a, b)` and `[a, b]` with cover grammars, and decides later what they
//! were. Here expressions, parameters and patterns each have their own rules, and `lr(*)` looks
//! ahead to choose. The rules that the specification states in prose are in `early.rs`.

use super::tokens::{Semicolons, Token, end_of_word};

sentential::grammar! {
    /// The syntax of JavaScript.
    #[parser(lr(*))]
    #[lexer(contextual)]
    #[spans]
    #[visitor]
    pub mod js;

    fragment SPACE = r"[\t\x0b\x0c\u{feff}\p{Zs}]";
    fragment NEWLINE = r"[\n\r\u{2028}\u{2029}]";
    fragment LINE = r"[^\n\r\u{2028}\u{2029}]*";
    fragment COMMENT = r"/\*([^*]|\*+[^*/])*\*+/";

    skip r"({SPACE}|{NEWLINE})+" r"{COMMENT}" r"(//|<!--){LINE}";
    // `-->` starts a comment if only spaces and comments stand before it on its line.
    skip r"(?x)
        ( ({SPACE}|{NEWLINE})* {NEWLINE} | /\* ([^*]|\*+[^*/])* \** {NEWLINE} ([^*]|\*+[^*/])* \*+/ )
        ({SPACE}|{COMMENT})* --> {LINE}
    ";
    // These two compete only at the start of a file.
    #[name = "a comment"]
    token HASHBANG = r"#!{LINE}";
    #[name = "a comment"]
    token FIRST_COMMENT = r"-->{LINE}";

    fragment HEX = r"[0-9a-fA-F]";
    fragment UNICODE = r"\\u({HEX}{4}|\{0*(10|{HEX})?{HEX}{1,4}\})";

    // In a name, an escape stands neither for ASCII punctuation nor for half of a surrogate pair.
    fragment LETTER = r"(?x) [\p{ID_Start}$_] | \\u \{ {HEX}+ \} | \\u (?i-u:
          00 (24 | 3[0-9] | [46][1-9a-f] | [57][0-9a] | 5f | [a-f][0-9a-f])
        | (0[1-9a-f] | [1-9abcef][0-9a-f] | d[0-7]) [0-9a-f]{2}
    )";
    fragment WORD = r"{LETTER}({LETTER}|[\p{ID_Continue}\u{200c}\u{200d}])*";

    // Every other keyword is soft: it is a name wherever it cannot come.
    #[name = "a name"]
    #[except(
        "await", "break", "case", "catch", "class", "const", "continue", "debugger", "default",
        "delete", "do", "else", "enum", "export", "extends", "false", "finally", "for", "function",
        "if", "import", "in", "instanceof", "new", "null", "return", "super", "switch", "this",
        "throw", "true", "try", "typeof", "var", "void", "while", "with", "yield"
    )]
    token NAME = r"{WORD}";

    // A reserved word where it is only the name of a property.
    #[name = "a name"]
    token RESERVED = r"(?x)
        await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export
        |extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch
        |this|throw|true|try|typeof|var|void|while|with|yield
    ";

    #[name = "a private name"]
    token PRIVATE = r"#{WORD}";

    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment INTEGER = r"0|[1-9](_?[0-9])*";

    #[name = "a number"]
    token NUMBER = r"(?x)
          ( ({INTEGER} | 0[0-9]*[89][0-9]*) (\. {DIGITS}?)? | \. {DIGITS} ) ([eE] [+-]? {DIGITS})?
        | ( 0[xX] {HEX} (_?{HEX})* | 0[oO] [0-7] (_?[0-7])* | 0[bB] [01] (_?[01])* ) n?
        | {INTEGER} n
        | 0[0-7]+
    " with end_of_word;

    fragment ESCAPE = r"\\([^xu]|\r\n|x{HEX}{2})|{UNICODE}";

    #[name = "a string"]
    token STRING = r#""([^"\\\n\r]|{ESCAPE})*"|'([^'\\\n\r]|{ESCAPE})*'"#;

    // It competes only where an operand can come, so elsewhere `/` divides.
    fragment REGEX_ESCAPE = r"\\[^\n\r\u{2028}\u{2029}]";
    fragment REGEX_CLASS = r"\[([^\]\\\n\r\u{2028}\u{2029}]|{REGEX_ESCAPE})*\]";

    #[name = "a regular expression"]
    token REGEX = r"(?x)
        / ([^*/\[\\\n\r\u{2028}\u{2029}] | {REGEX_ESCAPE} | {REGEX_CLASS})
          ([^/\[\\\n\r\u{2028}\u{2029}] | {REGEX_ESCAPE} | {REGEX_CLASS})*
        / [dgimsuvy]*
    " with end_of_word;

    // Likewise a `}` goes on with a template only where it cannot close a block.
    fragment COOKED = r"\\([^xu0-9]|x{HEX}{2})|{UNICODE}";
    fragment TEXT = r"([0-9]|(\\0)*([^`\\$0-9]|{COOKED})|(\$|\\0)*\$([^`\\${]|{COOKED}))*(\$|\\0)*";

    #[name = "a template"]
    token TEMPLATE = r"`{TEXT}`";
    #[name = "a template"]
    token HEAD = r"`{TEXT}\$\{";
    #[name = "the rest of a template"]
    token MIDDLE = r"\}{TEXT}\$\{";
    #[name = "the rest of a template"]
    token TAIL = r"\}{TEXT}`";

    // After a tag, anything may follow a backslash. Both kinds can come only after
    // `async function f() {}`, which is a statement and so no tag.
    fragment RAW = r"([^`\\$]|\$*\\(?s:.)|\$+[^`\\${])*\$*";

    #[name = "a template"]
    #[priority(-1)]
    token RAW_TEMPLATE = r"`{RAW}`";
    #[name = "a template"]
    #[priority(-1)]
    token RAW_HEAD = r"`{RAW}\$\{";
    #[name = "the rest of a template"]
    #[priority(-1)]
    token RAW_MIDDLE = r"\}{RAW}\$\{";
    #[name = "the rest of a template"]
    #[priority(-1)]
    token RAW_TAIL = r"\}{RAW}`";

    // In `a ?.5 : b` the dot belongs to the number.
    #[name = "\"?.\""]
    token CHAIN = r"\?\.(?![0-9])";

    state Semicolons {
        #[name = "\";\""]
        INSERTED = Token::Semicolon,
    }

    // The specification's `[In]`, `[Yield]`, `[Await]` and `[Return]`. `Calls` is off after `new`,
    // and `Assign` is on in a pattern that assigns and does not declare.
    switch In Yield Await Return Calls Assign;

    left "??" "||";
    left "&&";
    left "|";
    left "^";
    left "&";
    left "==" "!=" "===" "!==";
    left "<" ">" "<=" ">=" "instanceof" "in";
    left "<<" ">>" ">>>";
    left "+" "-";
    left "*" "/" "%";
    // `a ** b ** c` groups to the right, and `-a ** b` is an error.
    precedence POWER;
    nonassoc "**" UNARY;

    /// A whole file that is not a module.
    pub script ::= _:(HASHBANG | FIRST_COMMENT)? body:item<+In>*;

    /// A whole file that is a module.
    pub module ::= _:HASHBANG? body:module_item<+In, +Await>*;

    module_item ::=
        | item => Item
        | "import" bindings:(imports "from")? source:STRING end => Import
        | "export" "*" name:("as" module_name)? "from" source:STRING end => ExportAll
        | "export" "{" names:export* %% "," "}" end => ExportNames
        | "export" "{" names:reexport* %% "," "}" "from" source:STRING end => ExportFrom
        | "export" (variable_statement | declaration) => Export
        | #[prefer] "export" "default" (function | async_function | class) => ExportDefault
        | "export" "default" !("function" | "class") assignment end => ExportDefault;

    imports ::=
        | default:identifier => Default
        | default:(identifier ",")? "*" "as" name:identifier => Namespace
        | default:(identifier ",")? "{" names:import* %% "," "}" => Names;
    import ::= name:(module_name "as")? local:identifier;
    export ::= local:identifier name:("as" module_name)?;
    reexport ::= original:module_name name:("as" module_name)?;
    module_name: &str ::= name | STRING;

    #[name = "a statement"]
    statement ::=
        | block => Block
        | variable_statement
        | ";" => Empty
        | !("{" | "function" | "class") expression end => Expression
        | #[greedy] "if" "(" test:expression ")" then:clause otherwise:("else" clause)? => If
        | #[greedy] "do" body:statement "while" "(" test:expression ")" ";"? => DoWhile
        | "while" "(" test:expression ")" body:statement => While
        | "for" "(" init:for_init<-In>? ";" test:expression? ";" step:expression? ")"
            body:statement => For
        | "for" "(" target:for_target "in" object:expression ")" body:statement => ForIn
        | "for" "(" "var" variable:initialized<-In> "in" object:expression ")" body:statement
            => ForInitializedIn
        | "for" "(" target:for_target "of" source:assignment ")" body:statement => ForOf
        | #[if(Await)] "for" "await" "(" target:for_target "of" source:assignment ")"
            body:statement => ForAwait
        | "continue" (#[same_line] identifier)? end => Continue
        | "break" (#[same_line] identifier)? end => Break
        | #[if(Return)] "return" (#[same_line] expression)? end => Return
        | "with" "(" object:expression ")" body:statement => With
        | "switch" "(" value:expression ")" "{" cases:cases "}" => Switch
        | label:identifier ":" body:clause => Labelled
        | "throw" #[same_line] expression end => Throw
        | "try" body:block catch:catch finally:("finally" block)? => TryCatch
        | "try" body:block "finally" finally:block => TryFinally
        | "debugger" end => Debugger;

    end: () ::= ";" | INSERTED;

    #[name = "a statement"]
    item: Statement ::= statement | declaration;
    clause: Statement ::= statement | plain_function;
    block ::= "{" body:item* "}";

    // Where a declaration can come, `let [` starts one, and so does `async function`.
    declaration: Statement ::=
        | #[greedy] kind:"let" declarators:declarator+ % "," end => Variables
        | kind:"const" declarators:initialized+ % "," end => Variables
        | plain_function
        | "function" "*" name:identifier code:code<+Yield, -Await> => Generator
        | #[prefer] "async" #[same_line] "function" name:identifier code:code<-Yield, +Await>
            => AsyncFunction
        | #[prefer] "async" #[same_line] "function" "*" name:identifier code:code<+Yield, +Await>
            => AsyncGenerator
        | "class" name:identifier tail:class_tail => Class;
    plain_function: Statement ::= "function" name:identifier code:code<-Yield, -Await> => Function;
    variable_statement: Statement ::= kind:"var" declarators:declarator+ % "," end => Variables;

    declarator ::= identifier => Name | initialized;
    initialized: Declarator ::= pattern:pattern<-Assign> value:initializer => Initialized;
    initializer: Expression ::= "=" assignment;

    for_init ::=
        | expression => Expression
        | #[greedy] kind:("var" | "let") declarators:declarator+ % "," => Variables
        | kind:"const" declarators:initialized+ % "," => Variables;
    for_target ::=
        | pattern<+Assign> => Pattern
        | #[greedy] kind:("var" | "let" | "const") pattern:pattern<-Assign> => Variable;

    cases ::= before:case* default:default_case?;
    default_case ::= "default" ":" body:item* after:case*;
    case ::= "case" test:expression ":" body:item*;
    catch ::= "catch" parameter:("(" pattern<-Assign> ")")? body:block;

    pattern ::=
        | #[if(!Assign)] identifier => Name
        | #[if(Assign)] reference<+Calls> => Reference
        | destructuring;
    destructuring: Pattern ::=
        | "[" elements:(element? ",")* last:last_element? "]" => Array
        | "{" properties:(pattern_property ",")* last:last_property? "}" => Object;
    element ::= pattern:pattern default:initializer<+In>?;
    last_element ::= element => Element | "..." pattern => Rest;
    pattern_property ::=
        | name:identifier default:initializer<+In>? => Shorthand
        | key:key ":" value:element => Keyed;
    last_property ::= pattern_property => Property | "..." !("[" | "{") pattern => Rest;

    /// The parameters and the body of a function.
    code ::= parameters:parameters body:body;
    parameters ::= "(" first:(element<-Assign> ",")* last:last_element<-Assign>? ")";
    body ::= "{" items:item<+In, +Return>* "}";

    function: Expression ::=
        | "function" name:identifier<-Yield, -Await>? code:code<-Yield, -Await> => Function
        | "function" "*" name:identifier<+Yield, -Await>? code:code<+Yield, -Await> => Generator;
    async_function: Expression ::=
        | "async" #[same_line] "function" name:identifier? code:code<-Yield, +Await>
            => AsyncFunction
        | "async" #[same_line] "function" "*" name:identifier? code:code<+Yield, +Await>
            => AsyncGenerator;

    class: Expression ::= "class" name:identifier? tail:class_tail => Class;
    class_tail ::= parent:("extends" operand<+Calls>)? "{" members:member* "}";
    member ::=
        | is_static:"static"? method:method => Method
        | is_static:"static"? key:key value:initializer<+In, -Yield, -Await>? end => Field
        | "static" block<+In, -Yield, +Await, -Return> => StaticBlock
        | ";" => Empty;

    method ::=
        | key:key code:code<-Yield, -Await> => Plain
        | "*" key:key code:code<+Yield, -Await> => Generator
        | "async" #[same_line] key:key code:code<-Yield, +Await> => Async
        | "async" #[same_line] "*" key:key code:code<+Yield, +Await> => AsyncGenerator
        | "get" key:key "(" ")" body:body<-Yield, -Await> => Getter
        | "set" key:key "(" parameter:element<-Assign, -Yield, -Await> ")"
            body:body<-Yield, -Await> => Setter;

    key ::=
        | name => Name
        | PRIVATE => Private
        | STRING => String
        | NUMBER => Number
        | "[" assignment<+In> "]" => Computed;

    #[name = "an expression"]
    expression ::= assignment | first:assignment "," rest:assignment+ % "," => Sequence;

    #[name = "an expression"]
    assignment: Expression ::=
        | binary
        | test:binary "?" then:assignment<+In> ":" otherwise:assignment => Conditional
        | target:reference<+Calls> operator:assignment_operator value:assignment => Assign
        | pattern:destructuring<+Assign> "=" value:assignment => Destructure
        | head:arrow_head #[same_line] "=>" body:arrow_body<-Yield, -Await> => Arrow
        | "async" head:async_head #[same_line] "=>" body:arrow_body<-Yield, +Await> => AsyncArrow
        | #[if(Yield)] "yield" (#[same_line] assignment)? => Yield
        | #[if(Yield)] "yield" #[same_line] "*" assignment => YieldAll;

    #[name = "an operator"]
    assignment_operator: &str ::=
        | "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|="
        | "**=" | "&&=" | "||=" | "??=";

    arrow_head ::= identifier => Name | parameters => Parameters;
    async_head: ArrowHead ::= #[same_line] identifier => Name | parameters => Parameters;
    arrow_body ::= !"{" assignment => Expression | body => Block;

    #[name = "an expression"]
    binary: Expression ::=
        | operand<+Calls>
        | left:binary operator:(
            "??" | "||" | "&&" | "|" | "^" | "&" | "==" | "!=" | "===" | "!==" | "<" | ">" | "<="
            | ">=" | "instanceof" | "<<" | ">>" | ">>>" | "+" | "-" | "*" | "/" | "%"
        ) right:binary => Binary
        | #[if(In)] left:binary operator:"in" right:binary => Binary
        | #[if(In)] name:PRIVATE "in" object:binary => Has
        | #[prec(POWER)] left:binary operator:"**" right:binary => Binary
        | #[prec(UNARY)] operator:("delete" | "void" | "typeof" | "+" | "-" | "~" | "!")
            operand:binary => Unary
        | #[if(Await)] #[prec(UNARY)] operator:"await" operand:binary => Unary
        | operator:("++" | "--") target:operand<+Calls> => Prefix
        | target:operand<+Calls> #[same_line] operator:("++" | "--") => Postfix;

    // What may stand before `=`, if `early.rs` agrees.
    reference: Expression ::=
        | identifier => Name
        | "(" expression<+In> ")" => Parenthesized
        | object:operand "." name:member_name => Member
        | object:operand "[" index:expression<+In> "]" => Index
        | "super" "." name => SuperMember
        | "super" "[" expression<+In> "]" => SuperIndex
        | #[if(Calls)] callee:operand arguments:arguments => Call;

    operand: Expression ::=
        | reference
        | "this" => This
        | "null" => Null
        | ("true" | "false") => Boolean
        | NUMBER => Number
        | STRING => String
        | REGEX => Regex
        | template => Template
        | "[" elements:(argument? ",")* last:argument? "]" => Array
        | "{" property* %% "," "}" => Object
        | function
        | async_function
        | class
        | tag:operand template:raw_template => Tagged
        | #[greedy] "new" callee:operand<-Calls> arguments:arguments? => New
        | "new" "." "target" => NewTarget
        | "import" "." "meta" => ImportMeta
        | #[if(Calls)] "super" arguments => SuperCall
        | #[if(Calls)] "import" "(" assignment<+In> ")" => Import
        | #[if(Calls)] object:operand _:CHAIN name:member_name => OptionalMember
        | #[if(Calls)] object:operand _:CHAIN "[" index:expression<+In> "]" => OptionalIndex
        | #[if(Calls)] callee:operand _:CHAIN arguments:arguments => OptionalCall;

    arguments: Vec<Argument> ::= "(" argument* %% "," ")";
    argument ::= assignment<+In> => Value | "..." assignment<+In> => Spread;

    property ::=
        | identifier => Shorthand
        | key:key ":" value:assignment<+In> => Keyed
        | method => Method
        | "..." assignment<+In> => Spread;

    template ::=
        | TEMPLATE => Text
        | head:HEAD first:expression<+In> more:(MIDDLE expression<+In>)* tail:TAIL => Interpolated;
    raw_template: Template ::=
        | RAW_TEMPLATE => Text
        | head:RAW_HEAD first:expression<+In> more:(RAW_MIDDLE expression<+In>)* tail:RAW_TAIL
            => Interpolated;

    #[name = "a name"]
    identifier ::= text:binding_name;
    binding_name: &str ::= plain_name | #[if(!Yield)] "yield" | #[if(!Await)] "await";

    // A soft keyword is listed wherever it can come in the same place as a name.
    plain_name: &str ::= NAME | "async" | "from" | "get" | "let" | "of" | "set" | "static";

    #[name = "a name"]
    name: &str ::= plain_name | RESERVED | "yield" | "await";
    member_name: &str ::= NAME | RESERVED | PRIVATE;
}
