//! The core of SQL, after ISO/IEC 9075, with the common `LIMIT` and `IF NOT EXISTS`.

use std::borrow::Cow;

sentential::grammar! {
    #[ignore_case]
    #[visitor]
    #[derive(Debug, PartialEq, serde::Serialize)]
    pub mod sql;

    skip r"\s+" r"--[^\r\n]*" r"/\*(?s:.*?)\*/";

    #[name = "a name"]
    token WORD = r"[_\p{XID_Start}]\p{XID_Continue}*";
    #[name = "a quoted name"]
    token QUOTED: Cow<'src, str> = r#""([^"]|"")+""# => { unquote(text!()) };
    #[name = "a string"]
    token STRING: Cow<'src, str> = r"'([^']|'')*'" => { unquote(text!()) };
    #[name = "a number"]
    token NUMBER = r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?";

    pub script: Vec<Statement> ::= statement* %% ";";

    #[name = "a statement"]
    statement
        ::= query => Query
          | "INSERT" "INTO" table:path columns:list<name>? source:source => Insert
          | "UPDATE" table:path "SET" assignments:assignment+ % "," filter:filter? => Update
          | "DELETE" "FROM" table:path filter:filter? => Delete
          | "CREATE" "TABLE" if_not_exists:("IF" "NOT" "EXISTS")? table:path elements:list<element> => CreateTable;

    list<T>: Vec<T> ::= "(" T+ % "," ")";
    source ::= "VALUES" list<expr>+ % "," => Values | query => Query;
    assignment ::= column:name "=" value:expr;
    filter: Expr ::= "WHERE" expr;

    // Queries

    query ::= body:rows order_by:("ORDER" "BY" ordering+ % ",")? limit:limit?;
    ordering ::= key:expr direction:direction? nulls:("NULLS" position)?;
    direction ::= "ASC" => Ascending | "DESC" => Descending;
    position ::= "FIRST" => First | "LAST" => Last;
    limit ::= "LIMIT" count:expr offset:("OFFSET" expr)?;

    left "UNION" "EXCEPT";
    left "INTERSECT";

    rows ::= select => Select
           | left:rows "UNION" all:"ALL"? right:rows => Union
           | left:rows "EXCEPT" all:"ALL"? right:rows => Except
           | left:rows "INTERSECT" all:"ALL"? right:rows => Intersect;

    select ::= "SELECT" distinct:distinct columns:column+ % ","
               from:("FROM" table+ % ",")?
               filter:filter?
               group_by:("GROUP" "BY" expr+ % ",")?
               having:("HAVING" expr)?;

    distinct: bool ::= "DISTINCT" => { true } | "ALL"? => { false };
    column ::= "*" => All | path "." "*" => AllOf | value:expr alias:alias? => Value;
    alias: Cow<'src, str> ::= "AS" name | name;

    table ::= left:table kind:join "JOIN" right:single_table condition:condition => Join
            | left:table "NATURAL" kind:join "JOIN" right:single_table => NaturalJoin
            | left:table "CROSS" "JOIN" right:single_table => CrossJoin
            | single_table;
    single_table: Table ::= name:path alias:alias? => Named | "(" query:query ")" alias:alias? => Derived | "(" table ")";
    join ::= "INNER" => Inner | "LEFT" => Left | "RIGHT" => Right | "FULL" => Full
           | => { Join::Inner }
           | "LEFT" "OUTER" => { Join::Left }
           | "RIGHT" "OUTER" => { Join::Right }
           | "FULL" "OUTER" => { Join::Full };
    condition ::= "ON" expr => On | "USING" list<name> => Using;

    // Expressions. The layers keep the `AND` of `BETWEEN` apart from the logical one, and all build one type.

    left "OR";
    left "AND";
    precedence "NOT";
    left "||";
    left "+" "-";
    left "*" "/" "%";
    precedence SIGN;

    #[name = "an expression"]
    expr ::= expr "OR" expr => Or | expr "AND" expr => And | "NOT" expr => Not | predicate;

    predicate: Expr
        ::= left:value operator:("=" | "<>" | "!=" | "<" | "<=" | ">" | ">=") right:value => Compare
          | value:value "IS" negated:"NOT"? "NULL" => IsNull
          | value:value negated:"NOT"? "BETWEEN" low:value "AND" high:value => Between
          | value:value negated:"NOT"? "LIKE" pattern:value escape:("ESCAPE" STRING)? => Like
          | value:value negated:"NOT"? "IN" list:list<expr> => InList
          | value:value negated:"NOT"? "IN" "(" query:query ")" => InQuery
          | "EXISTS" "(" query ")" => Exists
          | value;

    #[name = "a value"]
    value: Expr
        ::= left:value operator:("||" | "+" | "-" | "*" | "/" | "%") right:value => Binary
          | #[prec(SIGN)] sign:("+" | "-") value:value => Signed
          | "NULL" => Null
          | "TRUE" => True
          | "FALSE" => False
          | "?" => Parameter
          | NUMBER => Number
          | STRING => String
          | path => Column
          | function:name "(" arguments:arguments ")" => Call
          | "CAST" "(" value:expr "AS" to:data_type ")" => Cast
          | "CASE" subject:expr? branches:branch+ otherwise:("ELSE" expr)? "END" => Case
          | "(" query ")" => Subquery
          | "(" expr ")";

    arguments ::= "*" => Rows | expr* % "," => List | "DISTINCT" expr => Distinct;
    branch ::= "WHEN" when:expr "THEN" then:expr;

    // Table definitions

    element ::= name:name data_type:data_type constraints:column_constraint* => Column
              | name:("CONSTRAINT" name)? constraint:table_constraint => Constraint;
    data_type ::= name:name size:list<NUMBER>?;
    column_constraint ::= "NOT" "NULL" => NotNull
                        | "NULL" => Null
                        | "PRIMARY" "KEY" => PrimaryKey
                        | "UNIQUE" => Unique
                        | "DEFAULT" value => Default
                        | "CHECK" "(" expr ")" => Check
                        | reference => References;
    table_constraint ::= "PRIMARY" "KEY" list<name> => PrimaryKey
                       | "UNIQUE" list<name> => Unique
                       | "CHECK" "(" expr ")" => Check
                       | "FOREIGN" "KEY" columns:list<name> references:reference => ForeignKey;
    reference ::= "REFERENCES" table:path columns:list<name>?;

    // Names

    // Inlined, so that the parser need not know where a path ends before it sees the `*` of `t.*`.
    #[inline]
    path: Vec<Cow<'src, str>> ::= name+ % ".";

    #[name = "a name"]
    name: Cow<'src, str> ::= word:(WORD | unreserved) => { word.into() } | QUOTED;

    /// Keywords that may also name a table or a column.
    unreserved: &'src str
        ::= "ASC" | "BY" | "DELETE" | "DESC" | "FIRST" | "IF" | "INSERT" | "KEY" | "LAST" | "NULLS" | "OFFSET" | "SET"
          | "UPDATE" | "VALUES";
}

/// Takes the quotes off a string or a name. Inside, a doubled quote stands for one.
fn unquote(text: &str) -> Cow<'_, str> {
    let (quote, inside) = (&text[..1], &text[1..text.len() - 1]);
    if inside.contains(quote) {
        inside.replace(&quote.repeat(2), quote).into()
    } else {
        inside.into()
    }
}
