//! Names that are Rust's, or ours, can be the author's too.

use super::*;

suite!(rules_named_like_the_prelude {
    #[visitor]
    #[recover]
    mod g;
    token N: u8 = r"[0-9]";
    pub result ::= option* box vec? string some none ok err => Ok;
    option ::= "o" type:type => Some | "n" => None;
    box ::= "b" box? ";";
    vec ::= "v" self:N fn:N;
    type ::= "t" self;
    self ::= "s";
    string ::= token left mod pub;
    token ::= "1st"; left ::= "l"; mod ::= "m"; pub ::= "p";
    some ::= ε; none ::= ε; ok ::= ε; err ::= ε;
} {
    let g::Result::Ok(options, _, vec, ..) = g::parse("o t s n b b ; ; v 1 2 1st l m p").unwrap();
    assert_eq!(options, [g::Option::Some { r#type: g::Type(g::Self_) }, g::Option::None]);
    assert_eq!(vec, Some(g::Vec { self_: 1, r#fn: 2 }));
});

suite!(bindings_and_arguments_named_like_ours {
    mod g(input: u8, arena: u8);
    token N: u8 = r"[0-9]";
    pub s: u8 ::= stack:N value:N span:N text:N type:N => { stack + value + span + text + r#type + input + arena + u8::from(text!().is_empty()) }
                | "=" input:N => { input };
} {
    assert_eq!(g::parse("1 2 3 4 5", 10, 20).unwrap(), 45);
    assert_eq!(show(g::parse("= 7", 10, 20)), "7");
});
