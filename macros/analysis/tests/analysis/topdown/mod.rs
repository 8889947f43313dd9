//! Top-down plans, run by a small interpreter and compared with slow references.

mod adaptive;
mod declarations;
mod ebnf;
mod ll;
mod peg;
mod run;

use sentential_analysis::Sets;
use sentential_analysis::topdown::{self, Method, Plan};
use sentential_test_support::{Named, seeds};

const fn ll(k: u8) -> Method {
    Method::Ll {
        k,
        strong: false,
        as_written: false,
    }
}

fn plan(named: &Named, method: Method) -> Plan {
    topdown::build(&named.grammar, &Sets::new(&named.grammar), method).expect("a small grammar")
}

const JSON: [&str; 2] = [
    "value ::= { member*%, } | [ value*%, ] | string | number | null; member ::= string : value;",
    "value ::= object | array | string | number | null;
     object ::= { } | { members }; members ::= member , members | member; member ::= string : value;
     array ::= [ ] | [ items ]; items ::= items , value | value;",
];
