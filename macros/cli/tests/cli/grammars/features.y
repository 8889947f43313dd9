%{
#include <stdio.h> /* %} */
static const char *closer = "%}";
%}
%code requires { struct pair { int a, b; }; }
%union { int number; }
%define api.pure full
%name-prefix="demo_"
%token END 0 "end of file"
%token <number> NUM 258 "number" A
%token IF "if" ELSE "else" LE "<="
%nonassoc "<="
%left '+'
%precedence NEG
%type <std::vector<int>> exp
%start input
%expect 1
%%
line: '\n'
    | stmt.if '\n' { printf("}"); /* } */ putchar('}'); // }
      }
    | error '\n'
input: %empty | input line ;
stmt.if: "if" exp { open(); } stmt.if
    | "if" 'A' stmt.if
    | "if" 'A' stmt.if ELSE A
    | left
    ;
left: A | left '\x2b' | never;
exp[sum]: exp[l] '+' exp[r] { $sum = $l + $r; }
    | exp LE exp
    | '-' exp %prec NEG { $$ = -$2; }
    | "number";
never: never A;
%%
int main(void) { return yyparse(); }
