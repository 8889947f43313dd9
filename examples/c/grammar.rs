//! C11 as `gcc -E` leaves it, with GNU's extensions. The rules follow sections 6.4 to 6.9 of the
//! standard, and the tree is derived.
//!
//! Whether `T * x;` declares or multiplies depends on the declarations before it. The marks tell
//! [`Typedefs`] where scopes and declarators end, and it tells the lexer which names are types.

use super::typedefs::{Mark, Token, Typedefs};
use sentential::Child;

sentential::grammar! {
    /// The syntax of C. What a compiler checks beyond that, such as types, is left out.
    #[bytes]
    #[lexer(plain)]
    #[spans]
    #[visitor]
    #[max_depth(1000)]
    pub mod c;

    // 6.4 Lexical elements

    skip r"[ \t\n\r\x0b\x0c]+" r"(?-u)//[^\n]*" r"(?s-u)/\*.*?\*/";
    // The lines that the preprocessor leaves or adds. Any other directive is an error.
    skip r"(?-u)#[ \t]*([0-9]|line|pragma|ident)[^\n]*";

    fragment HEX = r"[0-9A-Fa-f]";
    fragment UNIVERSAL = r"\\u{HEX}{4}|\\U{HEX}{8}";
    fragment LETTER = r"(?-u:[A-Za-z_$\x80-\xff])|{UNIVERSAL}";

    #[name = "a name"]
    token NAME = r"{LETTER}({LETTER}|[0-9])*";
    #[name = "a typedef name"]
    token TYPE_NAME = NAME;

    fragment LONG = r"[lL]|ll|LL";
    #[name = "an integer"]
    token INTEGER = r"(?x)
        ( [1-9][0-9]* | 0[0-7]* | 0[xX]{HEX}+ | 0[bB][01]+ )
        ( [uU]{LONG}? | {LONG}[uU]? )? [ij]?
        (?![0-9A-Za-z_.])";

    fragment EXPONENT = r"[+-]?[0-9]+";
    #[name = "a floating constant"]
    token FLOAT = r"(?x)
        ( ([0-9]*\.[0-9]+ | [0-9]+\.) ([eE]{EXPONENT})? | [0-9]+[eE]{EXPONENT}
        | 0[xX] ({HEX}*\.{HEX}+ | {HEX}+\.?) [pP]{EXPONENT} )
        [iIjJ]? ( [fFlLqQwW] | [fF](16|32|64|128)x? )? [iIjJ]?
        (?![0-9A-Za-z_.])";

    #[name = "a character"]
    token CHARACTER = r"(?-u)[LuU]?'([^'\\\n]|\\.)+'";
    #[name = "a string"]
    token STRING = r#"(?-u)(u8|[LuU])?"([^"\\\n]|\\.)*""#;

    state Typedefs {
        NAME = Token::Name,
        TYPE_NAME = Token::TypeName,
        "typedef" = Token::Typedef,
        "{" = Token::OpenBrace,
        "}" = Token::CloseBrace,
        "[" = Token::OpenBracket,
        "]" = Token::CloseBracket,
    }

    // Labels, members and tags have names of their own, which no typedef affects.
    #[name = "a name"]
    name: &'src [u8] ::= NAME | TYPE_NAME;

    open_scope: () ::= #[mark(Mark::OpenScope)] ε;
    scoped<T>: T ::= #[mark(Mark::CloseScope)] open_scope T;

    // An enum is as large as its largest variant, so the large and rare parts go on the heap.
    boxed<T>: Child<T> ::= value:T => { Child::new(value) };

    // 6.9 External definitions

    pub translation_unit ::= items:external_declaration*;

    #[name = "a declaration"]
    external_declaration
        ::= function_definition => Function
          | plain_declaration => Declaration
          | asm "(" STRING+ ")" ";" => Asm
          | "__extension__" item:external_declaration => { item }
          | ";" => Empty;

    #[mark(Mark::CloseScope)]
    function_definition
        ::= specifiers:declaration_specifiers declarator:declared
            reopen_parameters old_style:plain_declaration* body:compound_statement;

    // An attribute after a declarator belongs to it, and begins no old-style declaration.
    reopen_parameters: () ::= #[prec(BODY)] #[mark(Mark::ReopenParameters)] ε;

    // 6.7 Declarations

    #[name = "a declaration"]
    declaration: PlainDeclaration ::= plain_declaration | "__extension__" declaration;

    plain_declaration
        ::= #[mark(Mark::Declaration)]
            specifiers:declaration_specifiers declarators:init_declarators ";" => Names
          | static_assertion => Assertion;

    static_assertion ::= "_Static_assert" "(" condition:conditional ("," message:STRING+)? ")" ";";

    init_declarators: Vec<InitDeclarator> ::= init_declarator* % ("," _:attribute*);
    init_declarator
        ::= declarator:declared label:(asm "(" STRING+ ")")? attributes:attribute*
            initializer:("=" boxed<initializer>)?;

    // A name is in scope as soon as its declarator ends, so in its own initializer.
    #[mark(Mark::Declared)]
    declared: Declarator ::= declarator;

    // A typedef name is a type only where no other type has been given, so the second `T` of
    // `T T;` and the one in `unsigned T;` are declarators.
    specifiers<Other>: Vec<Specifier>
        ::= mut all:Other* only:sole_type rest:Other*
            => { all.push(only); all.extend(rest); all }
          | mut all:Other* first:basic_type rest:(Other | basic_type)*
            => { all.push(first); all.extend(rest); all };

    declaration_specifiers: Vec<Specifier> ::= specifiers<specifier>;

    specifier
        ::= ( "typedef" | "extern" | "static" | "auto" | "register"
            | "_Thread_local" | "__thread" ) => Storage
          | ("inline" | "__inline" | "__inline__" | "_Noreturn") => Function
          | qualifier;

    qualifier: Specifier
        ::= ( "const" | "__const" | "__const__" | "volatile" | "__volatile" | "__volatile__"
            | "restrict" | "__restrict" | "__restrict__" | "_Atomic" ) => Qualifier
          | "_Alignas" "(" boxed<type_or_expr> ")" => Alignment
          | attribute => Attribute;

    #[name = "a type"]
    basic_type: Specifier
        ::= ( "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
            | "_Complex" | "__complex__" | "__signed" | "__signed__" | "__int128"
            | "_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128"
            ) => Basic;

    #[name = "a type"]
    sole_type: Specifier
        ::= ("void" | "_Bool" | "__auto_type" | "__builtin_va_list") => Basic
          | ("__int128_t" | "__uint128_t" | "__float80" | "__float128") => Basic
          | TYPE_NAME => Named
          | "_Atomic" "(" boxed<type_name> ")" => Atomic
          | ("typeof" | "__typeof" | "__typeof__") "(" boxed<type_or_expr> ")" => TypeOf
          | boxed<structure> => Structure
          | boxed<enumeration> => Enumeration;

    type_or_expr ::= type_name => Type | expr => Expr;

    structure
        ::= keyword:("struct" | "union") attributes:attribute* tag:name => Reference
          | keyword:("struct" | "union") attributes:attribute* tag:name?
            "{" members:member* "}" => Definition;

    #[name = "a member"]
    member
        ::= specifiers:specifiers<qualifier> declarators:member_declarator* % "," ";" => Names
          | static_assertion => Assertion
          | "__extension__" member:member => { member }
          | ";" => Empty;

    member_declarator
        ::= declarator:undeclared (":" width:conditional)? attributes:attribute* => Named
          | ":" width:conditional attributes:attribute* => Padding;

    #[mark(Mark::Member)]
    undeclared: Declarator ::= declarator;

    enumeration
        ::= "enum" attributes:attribute* tag:name => Reference
          | "enum" attributes:attribute* tag:name? "{" constants:enumerator+ %% "," "}"
            => Definition;

    // A constant is in scope only after its value: `enum { T = sizeof(T) }`.
    #[mark(Mark::Object)]
    enumerator ::= name:new_name attributes:attribute* ("=" value:conditional)?;

    #[mark(Mark::Name)]
    new_name: &'src [u8] ::= name;

    #[name = "a declarator"]
    declarator ::= "*" qualifiers:qualifier* of:declarator => Pointer | direct_declarator;

    direct_declarator: Declarator
        ::= new_name => Name
          | "(" _:attribute* declarator ")"
          | of:direct_declarator "[" size:boxed<array_size> "]" => Array
          | #[mark(Mark::CloseParameters)]
            of:direct_declarator "(" open_parameters parameters:parameters ")" => Function
          | #[mark(Mark::CloseParameters)]
            of:direct_declarator "(" open_parameters names:NAME+ % "," ")" => OldStyle;

    array_size
        ::= qualifiers:qualifier* length:assignment? => Plain
          | "static" qualifiers:qualifier* length:assignment => AtLeast
          | qualifiers:qualifier+ "static" length:assignment => AtLeast
          | qualifiers:qualifier* "*" => Variable;

    // In `int f(int (T))`, the inner brackets hold a parameter of type `T`, and no declarator.
    precedence BODY;
    precedence TYPE_NAME "__attribute__" "__attribute";
    precedence PARAMETERS;
    open_parameters: () ::= #[prec(PARAMETERS)] #[mark(Mark::OpenScope)] ε;

    parameters ::= list:parameter+ % "," variadic:("," "...")? => List | ε => Unspecified;

    #[name = "a parameter"]
    parameter
        ::= #[mark(Mark::Object)]
            specifiers:declaration_specifiers declarator:declarator attributes:attribute* => Named
          | specifiers:declaration_specifiers declarator:abstract_declarator? => Abstract;

    #[name = "a type"]
    type_name ::= specifiers:specifiers<qualifier> declarator:abstract_declarator?;

    abstract_declarator
        ::= "*" qualifiers:qualifier* of:abstract_declarator? => Pointer | direct_abstract;

    direct_abstract: AbstractDeclarator
        ::= "(" abstract_declarator ")"
          | of:direct_abstract? "[" size:boxed<array_size> "]" => Array
          | #[mark(Mark::CloseScope)]
            of:direct_abstract? "(" open_parameters parameters:parameters ")" => Function;

    initializer ::= assignment => Single | "{" designated* %% "," "}" => List;
    designated ::= designators:(designator+ "=")? initializer:initializer;
    designator
        ::= "[" index:conditional ("..." last:conditional)? "]" => Index
          | "." name => Member;

    attribute ::= ("__attribute__" | "__attribute") "(" "(" items:attribute_item* %% "," ")" ")";
    attribute_item ::= name:attribute_name ("(" arguments:attribute_argument* % "," ")")?;
    attribute_name: &'src [u8] ::= name | "const" | "__const" | "__const__";
    attribute_argument: Expr ::= assignment | TYPE_NAME => Name;

    // 6.8 Statements

    #[name = "a statement"]
    statement
        ::= label:name ":" statement:statement => Labeled
          | "case" value:boxed<conditional> ("..." last:boxed<conditional>)? ":"
            statement:statement => Case
          | "default" ":" statement => Default
          | compound_statement => Compound
          | expr ";" => Expression
          | attribute? ";" => Empty
          | scoped<selection_or_iteration>
          | "goto" name ";" => Goto
          | "goto" "*" expr ";" => ComputedGoto
          | "continue" ";" => Continue
          | "break" ";" => Break
          | "return" expr? ";" => Return
          | boxed<asm_statement> => Asm;

    // Each of these is a scope, and so is each statement within it. An `else` goes with the
    // nearest `if`.
    selection_or_iteration: Statement
        ::= #[greedy] "if" "(" condition:expr ")" then:scoped<statement>
            ("else" otherwise:scoped<statement>)? => If
          | "switch" "(" value:expr ")" body:scoped<statement> => Switch
          | "while" "(" condition:expr ")" body:scoped<statement> => While
          | "do" body:scoped<statement> "while" "(" condition:expr ")" ";" => DoWhile
          | "for" "(" clauses:boxed<for_clauses> ")" body:scoped<statement> => For;

    for_clauses ::= start:for_start condition:expr? ";" step:expr?;
    for_start ::= declaration => Declaration | expr? ";" => Expression;

    #[mark(Mark::CloseScope)]
    compound_statement: Vec<BlockItem> ::= "{" open_scope block_item* "}";
    block_item
        ::= declaration => Declaration
          | statement => Statement
          | "__label__" name+ % "," ";" => Labels;

    asm: () ::= "asm" | "__asm" | "__asm__";
    asm_statement
        ::= asm qualifiers:asm_qualifier* "(" code:STRING+
            sections:(":" asm_operand* % ",")* ")" ";";
    asm_qualifier: &'src [u8]
        ::= "volatile" | "__volatile" | "__volatile__" | "inline" | "__inline__" | "goto";
    asm_operand
        ::= ("[" name:name "]")? constraint:STRING+ ("(" value:expr ")")? => Operand
          | name => Label;

    // 6.5 Expressions

    #[name = "an expression"]
    expr ::= left:expr "," right:assignment => Comma | assignment;

    assignment: Expr
        ::= target:unary
            operator:("=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=")
            value:assignment => Assign
          | conditional;

    conditional: Expr
        ::= condition:binary "?" then:expr? ":" otherwise:conditional => Conditional | binary;

    left "||";
    left "&&";
    left "|";
    left "^";
    left "&";
    left "==" "!=";
    left "<" ">" "<=" ">=";
    left "<<" ">>";
    left "+" "-";
    left "*" "/" "%";

    binary: Expr
        ::= left:binary
            operator:( "||" | "&&" | "|" | "^" | "&" | "==" | "!=" | "<" | ">" | "<=" | ">="
                     | "<<" | ">>" | "+" | "-" | "*" | "/" | "%" )
            right:binary => Binary
          | cast;

    cast: Expr ::= "(" to:boxed<type_name> ")" value:cast => Cast | unary;

    unary: Expr
        ::= operator:("++" | "--") operand:unary => Prefix
          | operator:("&" | "*" | "+" | "-" | "~" | "!" | "__real__" | "__imag__")
            operand:cast => Prefix
          | operator:measure operand:unary => OfValue
          | operator:measure "(" operand:boxed<type_name> ")" => OfType
          | "__extension__" cast
          | "&&" name => LabelAddress
          | postfix;

    measure: &'src [u8] ::= "sizeof" | "_Alignof" | "__alignof" | "__alignof__";

    postfix: Expr
        ::= array:postfix "[" index:expr "]" => Index
          | callee:postfix "(" arguments:assignment* % "," ")" => Call
          | of:postfix operator:("." | "->") member:name => Member
          | operand:postfix operator:("++" | "--") => Postfix
          | "(" of:boxed<type_name> ")" "{" items:designated* %% "," "}" => CompoundLiteral
          | primary;

    primary: Expr
        ::= NAME => Name
          | INTEGER => Integer
          | FLOAT => Float
          | CHARACTER => Character
          | STRING+ => String
          | "(" expr ")"
          | "(" compound_statement ")" => Statements
          | "_Generic" "(" value:assignment "," cases:association+ % "," ")" => Generic
          | "__builtin_va_arg" "(" list:assignment "," of:boxed<type_name> ")" => Argument
          | "__builtin_offsetof" "(" of:boxed<type_name> "," member:name path:designator* ")"
            => Offset
          | "__builtin_types_compatible_p" "(" boxed<type_name> "," boxed<type_name> ")"
            => Compatible;

    association ::= of:type_name ":" value:assignment => Typed
                  | "default" ":" assignment => Default;
}
