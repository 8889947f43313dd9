//! The parsers under comparison, behind one signature.

use crate::inputs::Language;
use peer_sentential_variants as variants;
use std::hint::black_box;

/// Parses a text, calls back while the tree is alive, and drops the tree. The callback is given a
/// way to print it.
pub type Parse = fn(&str, &mut dyn FnMut(&dyn Fn() -> String)) -> Result<(), String>;

pub struct Peer {
    pub name: &'static str,
    json: Parse,
    mini: Option<Parse>,
}

impl Peer {
    pub fn parser(&self, language: Language) -> Option<Parse> {
        match language {
            Language::Json => Some(self.json),
            Language::Mini => self.mini,
        }
    }
}

macro_rules! on_heap {
    ($parse:path) => {
        |text, parsed| {
            let tree = black_box($parse(text).map_err(model::describe)?);
            parsed(&|| format!("{tree:?}"));
            Ok(())
        }
    };
}

/// The arena is new for each parse, so growing it is timed.
macro_rules! in_arena {
    ($parse:path, $to_model:path) => {
        |text, parsed| {
            let arena = variants::arena::Bump::new();
            let tree = black_box($parse(text, &arena).map_err(model::describe)?);
            parsed(&|| format!("{:?}", $to_model(&tree)));
            Ok(())
        }
    };
}

macro_rules! peer {
    ($name:literal, $json:path, $mini:path) => {
        Peer {
            name: $name,
            json: on_heap!($json),
            mini: Some(on_heap!($mini)),
        }
    };
}

/// The hand-written parser comes first.
pub fn all() -> Vec<Peer> {
    vec![
        peer!("hand", peer_hand::json, peer_hand::mini),
        peer!(
            "sentential",
            peer_sentential::json::parse,
            peer_sentential::mini::parse
        ),
        peer!(
            "sentential-lalr",
            variants::lalr::json::parse,
            variants::lalr::mini::parse
        ),
        peer!(
            "sentential-contextual",
            variants::contextual::json::parse,
            variants::contextual::mini::parse
        ),
        Peer {
            name: "sentential-arena",
            json: in_arena!(variants::arena::json::parse, variants::arena::json_model),
            mini: Some(in_arena!(
                variants::arena::mini::parse,
                variants::arena::mini_model
            )),
        },
        Peer {
            name: "sentential-adaptive",
            json: on_heap!(variants::adaptive::json::parse),
            mini: None,
        },
        Peer {
            name: "sentential-peg",
            json: on_heap!(variants::peg::json::parse),
            mini: None,
        },
        #[cfg(feature = "libraries")]
        peer!("winnow", peer_winnow::json, peer_winnow::mini),
        #[cfg(feature = "libraries")]
        peer!(
            "lalrpop+logos",
            peer_lalrpop_logos::json,
            peer_lalrpop_logos::mini
        ),
        #[cfg(feature = "libraries")]
        peer!("peg", peer_peg::json, peer_peg::mini),
        #[cfg(feature = "libraries")]
        peer!("pest", peer_pest::json, peer_pest::mini),
    ]
}
