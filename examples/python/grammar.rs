//! Python 3.12, in the order of the language reference, and with its names for the rules.

use super::order::{check_arguments, check_parameters};

sentential::grammar! {
    #[lexer(contextual)]
    #[parser(lr(*))]
    #[spans]
    #[visitor]
    pub mod python;

    skip r"[ \t\f\r\n]+" r"#[^\r\n]*" r"\\(\r\n?|\n)";
    indentation NEWLINE INDENT DEDENT brackets "(" ")" "[" "]" "{" "}";

    // `match`, `case`, `type` and `_` are not listed, so they are soft.
    #[name = "a name"]
    #[except(
        "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class",
        "continue", "def", "del", "elif", "else", "except", "finally", "for", "from", "global",
        "if", "import", "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return",
        "try", "while", "with", "yield"
    )]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    fragment HEX = r"[0-9a-fA-F]";
    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment INTEGER = r"[1-9](_?[0-9])*|0(_?0)*|0[bB](_?[01])+|0[oO](_?[0-7])+|0[xX](_?{HEX})+";
    fragment POINT = r"{DIGITS}?\.{DIGITS}|{DIGITS}\.";
    fragment FLOAT = r"{POINT}|({DIGITS}|{POINT})[eE][+-]?{DIGITS}";
    #[name = "a number"]
    token NUMBER = r"{INTEGER}|{FLOAT}|({FLOAT}|{DIGITS})[jJ]";

    fragment ESCAPE = r"\\(\r\n|(?s:.))";
    fragment SHORT = r#"'([^'\\\r\n]|{ESCAPE})*'|"([^"\\\r\n]|{ESCAPE})*""#;
    fragment LONG = r#"'''('?'?([^'\\]|{ESCAPE}))*'''|"""("?"?([^"\\]|{ESCAPE}))*""""#;
    #[name = "a string"]
    token STRING = r"[rRuU]?({SHORT}|{LONG})";
    #[name = "a bytes literal"]
    token BYTES = r"(?i:b|br|rb)({SHORT}|{LONG})";

    // The text of an f-string, for each way to quote it. A backslash does not escape a brace.
    fragment PLAIN = r"\\(\r\n|[^{}N])";
    #[name = "text"] token IN_SINGLE = r"([^'\\{}\r\n]|{PLAIN})+|\\";
    #[name = "text"] token IN_DOUBLE = r#"([^"\\{}\r\n]|{PLAIN})+|\\"#;
    #[name = "text"] token IN_LONG_SINGLE = r"([^'\\{}]|{PLAIN})+|[\\']";
    #[name = "text"] token IN_LONG_DOUBLE = r#"([^"\\{}]|{PLAIN})+|[\\"]"#;
    #[name = "text"] token NAMED_CHARACTER = r"\\N\{[-\w ]+\}";

    left "|";
    left "^";
    left "&";
    left "<<" ">>";
    left "+" "-";
    left "*" "@" "/" "//" "%";
    precedence UNARY;
    right "**";

    pub module ::= body:statement*;

    #[name = "a statement"]
    statement ::= line | compound_statement;

    line: Statement ::= simple_statement NEWLINE
        | first:simple_statement ";" rest:simple_statement* %% ";" NEWLINE => Several;

    block ::= NEWLINE INDENT body:statement+ DEDENT => Indented | line => Inline;

    simple_statement: Statement ::= value:assigned => Expr
        | targets:(targets "=")+ value:assigned => Assign
        | target:single_target operator:augmented value:assigned => AugAssign
        | target:single_target ":" annotation:expression ("=" value:assigned)? => AnnAssign
        | "type" name:NAME generics:type_parameters? "=" value:expression => TypeAlias
        | "assert" test:expression ("," message:expression)? => Assert
        | "pass" => Pass
        | "del" targets:del_target+ %% "," => Delete
        | "return" value:star_expressions? => Return
        | "raise" raised:(expression ("from" expression)?)? => Raise
        | "break" => Break
        | "continue" => Continue
        | "import" modules:alias<dotted_name>+ % "," => Import
        | "from" source:source "import" names:imported => ImportFrom
        | "global" names:NAME+ % "," => Global
        | "nonlocal" names:NAME+ % "," => Nonlocal;

    assigned: Expression ::= star_expressions | yield_expression;
    #[name = "an assignment operator"]
    augmented: &str ::= "+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | ">>=" | "<<="
        | "&=" | "^=" | "|=";

    dotted_name ::= parts:NAME+ % ".";
    alias<T>: (T, Option<&str>) ::= T ("as" NAME)?;
    source ::= module:dotted_name => Absolute | dots:"."+ module:dotted_name? => Relative;
    imported ::= "*" => All
        | alias<NAME>+ % "," => Names
        | "(" alias<NAME>+ %% "," ")" => Names;

    compound_statement: Statement ::= definition
        | decorators:("@" named_expression NEWLINE)+ definition:definition => Decorated
        | conditional<"if">
        | "while" test:named_expression ":" body:block otherwise:else_block? => While
        | is_async:"async"? "for" target:targets "in" iterable:star_expressions ":" body:block
            otherwise:else_block? => For
        | is_async:"async"? "with" items:with_items ":" body:block => With
        | "try" ":" body:block "finally" ":" last:block => TryFinally
        | "try" ":" body:block handlers:handler+ otherwise:else_block? last:finally_block? => Try
        | "try" ":" body:block handlers:star_handler+ otherwise:else_block?
            last:finally_block? => TryStar
        | "match" subject:subject ":" NEWLINE INDENT cases:case_block+ DEDENT => Match;

    conditional<Keyword>: Statement ::=
        _:Keyword test:named_expression ":" body:block otherwise:if_tail? => If;
    if_tail ::= conditional<"elif"> => Elif | else_block => Else;
    else_block: Block ::= "else" ":" block;
    finally_block: Block ::= "finally" ":" block;

    handler ::= "except" caught:alias<expression>? ":" body:block;
    star_handler ::= "except" "*" caught:alias<expression> ":" body:block;

    // `with (a, b):` could also be one item that is a tuple.
    with_items ::= #[prefer] "(" with_item+ %% "," ")" => Items | with_item+ % "," => Items;
    with_item ::= context:expression ("as" target:star_target)?;

    definition: Statement ::= is_async:"async"? "def" name:NAME generics:type_parameters?
            "(" parameters:in_order<parameters> ")" ("->" returns:expression)? ":"
            body:block => FunctionDef
        | "class" name:NAME generics:type_parameters? ("(" bases:checked_arguments ")")? ":"
            body:block => ClassDef;

    type_parameters ::= "[" list:type_parameter+ %% "," "]";
    type_parameter ::= name:NAME (":" bound:expression)? => TypeVar
        | "*" name:NAME => TypeVarTuple
        | "**" name:NAME => ParamSpec;

    // The reference spells out the order of parameters and of arguments in rules. Checking it
    // afterwards keeps each list flat, and lets the error say what is out of place.
    in_order<T>: T ::= all:T =>? { check_parameters(&all.list).map(|()| all) };
    parameters ::= list:any_parameter<annotated<expression>, annotated<star_expression>>* %% ",";
    any_parameter<Name, StarName>: Parameter ::= name:Name ("=" default:expression)? => Plain
        | "*" name:StarName => Variadic
        | "**" name:Name => Keywords
        | parameter;
    parameter ::= "/" => Slash | "*" => Star;
    annotated<T>: Declared ::= declared | name:NAME ":" annotation:T => Annotated;
    declared ::= name:NAME => Bare;

    subject: Expression ::= named_expression | tuple<star_named_expression>;
    case_block ::= "case" pattern:patterns ("if" guard:named_expression)? ":" body:block;

    patterns: Pattern ::= pattern | open_sequence;
    open_sequence: Pattern ::= items:maybe_star_pattern{1} "," => Sequence
        | items:maybe_star_pattern{2,} %% "," => Sequence;
    maybe_star_pattern: Pattern ::= pattern | "*" name:NAME => Star;

    #[name = "a pattern"]
    pattern ::= or_pattern | pattern:or_pattern "as" name:NAME => As;
    or_pattern: Pattern ::= closed_pattern | choices:closed_pattern{2,} % "|" => Or;
    closed_pattern: Pattern ::= "_" => Wildcard
        | name:NAME => Capture
        | key_pattern
        | "(" patterns ")"
        | "(" ")" => EmptySequence
        | "[" items:maybe_star_pattern* %% "," "]" => Sequence
        | "{" items:mapping_item* %% "," "}" => Mapping
        | class:dotted_name "(" arguments:argument_pattern* %% "," ")" => Class;
    key_pattern: Pattern ::= is_negative:"-"? real:NUMBER imaginary:(("+" | "-") NUMBER)? => Number
        | value:strings => Text
        | value:("None" | "True" | "False") => Singleton
        | path:NAME{2,} % "." => Value;
    mapping_item ::= key:key_pattern ":" pattern:pattern => Key | "**" name:NAME => Rest;
    argument_pattern ::= (keyword:NAME "=")? pattern:pattern;

    // A target is an expression of a few forms, and only what follows tells which a text is.
    targets: Expression ::= star_target | tuple<star_target>;
    star_target: Expression ::= target | "*" value:target => Starred;
    target: Expression ::= single_target | target_list<star_target>;
    del_target: Expression ::= single_target | target_list<del_target>;
    single_target: Expression ::= reference | "(" single_target ")";
    target_list<T>: Expression ::= "(" target_list<T> ")"
        | "(" tuple<T> ")"
        | "(" ")" => EmptyTuple
        | "[" items:T* %% "," "]" => List;

    tuple<T>: Expression ::= items:T{1} "," => Tuple | items:T{2,} %% "," => Tuple;

    star_expressions: Expression ::= star_expression | tuple<star_expression>;
    star_expression: Expression ::= expression | starred;
    star_named_expression: Expression ::= named_expression | starred;
    starred: Expression ::= "*" value:operation => Starred;
    named_expression: Expression ::= expression | name:name ":=" value:expression => Named;
    yield_expression: Expression ::= "yield" value:star_expressions? => Yield
        | "yield" "from" value:expression => YieldFrom;

    #[name = "an expression"]
    pub expression ::= disjunction
        | then:disjunction "if" test:disjunction "else" otherwise:expression => Conditional
        | "lambda" parameters:in_order<lambda_parameters> ":" body:expression => Lambda;
    lambda_parameters ::= list:any_parameter<declared, declared>* %% ",";

    disjunction: Expression ::= conjunction | left:disjunction "or" right:conjunction => Or;
    conjunction: Expression ::= inversion | left:conjunction "and" right:inversion => And;
    inversion: Expression ::= comparison | "not" operand:inversion => Not;
    comparison: Expression ::= operation | left:operation rest:(comparator operation)+ => Compare;
    comparator ::= "==" => Equal | "!=" => Unequal | "<" => Less | "<=" => AtMost | ">" => Greater
        | ">=" => AtLeast | "in" => In | "not" "in" => NotIn | "is" => Is | "is" "not" => IsNot;

    operation: Expression ::= primary
        | left:operation operator:("|" | "^" | "&" | "<<" | ">>" | "+" | "-"
            | "*" | "@" | "/" | "//" | "%" | "**")
            right:operation => Binary
        | #[prec(UNARY)] operator:("+" | "-" | "~") operand:operation => Unary
        | "await" value:primary => Await;

    primary: Expression ::= reference
        | atom
        | function:primary "(" arguments:checked_arguments ")" => Call
        | function:primary generator:generator => CallWithGenerator;
    reference: Expression ::= name:name => Name
        | value:primary "." attribute:NAME => Attribute
        | value:primary "[" slices:slice+ %% "," "]" => Subscript;

    // These two can begin a statement as keywords, so there they are not lexed as NAME.
    #[name = "a name"]
    name: &str ::= NAME | "match" | "type";

    slice: Expression ::= named_expression
        | "*" value:expression => Starred
        | lower:expression? ":" upper:expression? step:(":" expression?)? => Slice;

    checked_arguments: Arguments ::= all:arguments =>? { check_arguments(&all.list).map(|()| all) };
    arguments ::= list:argument* %% ",";
    argument ::= value:named_expression => Positional
        | name:name "=" value:expression => Keyword
        | "*" value:expression => Unpacked
        | "**" value:expression => Keywords;

    atom: Expression ::= text:NUMBER => Number
        | value:("None" | "True" | "False" | "...") => Constant
        | strings
        | generator
        | "(" named_expression ")"
        | "(" yield_expression ")"
        | "(" tuple<star_named_expression> ")"
        | "(" ")" => EmptyTuple
        | "[" items:star_named_expression* %% "," "]" => List
        | "[" item:named_expression clauses:for_clause+ "]" => ListComprehension
        | "{" items:star_named_expression+ %% "," "}" => Set
        | "{" item:named_expression clauses:for_clause+ "}" => SetComprehension
        | "{" items:dict_item* %% "," "}" => Dict
        | "{" key:expression ":" value:expression clauses:for_clause+ "}" => DictComprehension;
    generator: Expression ::= "(" item:named_expression clauses:for_clause+ ")" => Generator;
    dict_item ::= key:expression ":" value:expression => Pair | "**" value:operation => Unpacked;
    for_clause ::= is_async:"async"? "for" target:targets "in" iterable:disjunction
        conditions:("if" disjunction)*;

    strings: Expression ::= parts:text+ => Text | parts:BYTES+ => Bytes;
    text ::= STRING => Plain
        | f_string<r"[fF]'", (IN_SINGLE | NAMED_CHARACTER), "'">
        | f_string<r#"[fF]""#, (IN_DOUBLE | NAMED_CHARACTER), '"'>
        | f_string<r"[fF]'''", (IN_LONG_SINGLE | NAMED_CHARACTER), "'''">
        | f_string<r#"[fF]""""#, (IN_LONG_DOUBLE | NAMED_CHARACTER), "\"\"\"">
        | f_string<r"(?i:fr|rf)'", IN_SINGLE, "'">
        | f_string<r#"(?i:fr|rf)""#, IN_DOUBLE, '"'>
        | f_string<r"(?i:fr|rf)'''", IN_LONG_SINGLE, "'''">
        | f_string<r#"(?i:fr|rf)""""#, IN_LONG_DOUBLE, "\"\"\"">;

    #[no_skip]
    f_string<Open, Chars, Close>: Text ::=
        opening:Open pieces:f_string_piece<Chars>* _:Close => Formatted;
    f_string_piece<Chars>: Piece ::= spec_piece<Chars> | piece;
    piece ::= "{{" => OpenBrace | "}}" => CloseBrace;
    spec_piece<Chars>: Piece ::= text:Chars => Literal
        | "{" value:assigned shows_source:"="? conversion:r"![rsa]"?
            spec:format_spec<Chars>? "}" => Field;
    #[no_skip]
    format_spec<Chars>: Piece ::= ":" pieces:spec_piece<Chars>* => Spec;
}
