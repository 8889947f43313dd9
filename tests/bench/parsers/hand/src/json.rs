use super::error::{self, Error};
use super::scan::{self, byte, skip_space};
use super::tree::{Heap, Json, Lists};

pub fn parse<'a>(text: &'a str, heap: Heap<'a>) -> Result<Json<'a>, Error> {
    let src = text.as_bytes();
    let mut parser = Parser {
        text,
        heap,
        end: 0,
        items: Lists::default(),
        members: Lists::default(),
    };
    let mut root = None;
    let end = parser.value(text, skip_space(src, 0), |_, value| root = Some(value))?;
    match skip_space(src, end) {
        end if end == src.len() => Ok(root.unwrap()),
        end => Err(error::at(end)),
    }
}

/// Offsets are passed and returned by value, so they stay in registers.
struct Parser<'a> {
    text: &'a str,
    heap: Heap<'a>,
    /// Where the last array or object ended.
    end: usize,
    items: Lists<Json<'a>>,
    members: Lists<(&'a str, Json<'a>)>,
}

impl<'a> Parser<'a> {
    /// Inlined into both loops: only arrays and objects cost a call.
    #[inline(always)]
    fn value(
        &mut self,
        text: &'a str,
        i: usize,
        keep: impl FnOnce(&mut Self, Json<'a>),
    ) -> Result<usize, Error> {
        let src = text.as_bytes();
        let (value, end) = match byte(src, i) {
            b'"' => {
                let end = string_end(src, i)?;
                // SAFETY: both ends are quotes.
                (Json::Str(unsafe { scan::slice(text, i, end) }), end)
            }
            b'-' | b'0'..=b'9' => {
                let end = number_end(src, i)?;
                // SAFETY: all of it is ASCII.
                (Json::Num(unsafe { scan::slice(text, i, end) }), end)
            }
            b'[' => (self.array(i)?, self.end),
            b'{' => (self.object(i)?, self.end),
            b'n' if src[i..].starts_with(b"null") => (Json::Null, i + 4),
            b't' if src[i..].starts_with(b"true") => (Json::Bool(true), i + 4),
            b'f' if src[i..].starts_with(b"false") => (Json::Bool(false), i + 5),
            _ => return Err(error::at(i)),
        };
        keep(self, value);
        Ok(end)
    }

    #[inline(never)]
    fn array(&mut self, open: usize) -> Result<Json<'a>, Error> {
        let (text, src) = (self.text, self.text.as_bytes());
        let mut list = self.items.open();
        let mut i = skip_space(src, open + 1);
        if byte(src, i) != b']' {
            loop {
                i = self.value(text, i, |p, value| p.items.push(&mut list, value))?;
                if byte(src, i) != b',' {
                    i = skip_space(src, i);
                    match byte(src, i) {
                        b']' => break,
                        b',' => {}
                        _ => return Err(error::at(i)),
                    }
                }
                i = skip_space(src, i + 1);
            }
        }
        self.end = i + 1;
        Ok(Json::Array(self.items.close(list, self.heap)))
    }

    #[inline(never)]
    fn object(&mut self, open: usize) -> Result<Json<'a>, Error> {
        let (text, src) = (self.text, self.text.as_bytes());
        let mut list = self.members.open();
        let mut i = skip_space(src, open + 1);
        if byte(src, i) != b'}' {
            loop {
                if byte(src, i) != b'"' {
                    return Err(error::at(i));
                }
                let end = string_end(src, i)?;
                // SAFETY: both ends are quotes.
                let key = unsafe { scan::slice(text, i, end) };
                i = end;
                if byte(src, i) != b':' {
                    i = skip_space(src, i);
                    if byte(src, i) != b':' {
                        return Err(error::at(i));
                    }
                }
                i = skip_space(src, i + 1);
                i = self.value(text, i, |p, value| p.members.push(&mut list, (key, value)))?;
                if byte(src, i) != b',' {
                    i = skip_space(src, i);
                    match byte(src, i) {
                        b'}' => break,
                        b',' => {}
                        _ => return Err(error::at(i)),
                    }
                }
                i = skip_space(src, i + 1);
            }
        }
        self.end = i + 1;
        Ok(Json::Object(self.members.close(list, self.heap)))
    }
}

#[inline(always)]
pub fn string_end(src: &[u8], quote: usize) -> Result<usize, Error> {
    let mut i = quote + 1;
    loop {
        i = scan::json_chars_end(src, i);
        if byte(src, i) == b'"' {
            return Ok(i + 1);
        }
        i += match &src[i..] {
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
            [b'\\', b'u', hex @ ..]
                if hex.len() >= 4 && hex[..4].iter().all(u8::is_ascii_hexdigit) =>
            {
                6
            }
            _ => return Err(error::at(i)),
        };
    }
}

#[inline(always)]
pub fn number_end(src: &[u8], mut i: usize) -> Result<usize, Error> {
    #[inline(always)]
    fn digits(src: &[u8], i: usize) -> Result<usize, Error> {
        match scan::digits_end(src, i) {
            end if end > i => Ok(end),
            _ => Err(error::at(i)),
        }
    }
    if byte(src, i) == b'-' {
        i += 1;
    }
    i = if byte(src, i) == b'0' {
        i + 1
    } else {
        digits(src, i)?
    };
    if byte(src, i) == b'.' {
        i = digits(src, i + 1)?;
    }
    if byte(src, i) | 0x20 == b'e' {
        i = digits(
            src,
            i + 1 + matches!(byte(src, i + 1), b'+' | b'-') as usize,
        )?;
    }
    Ok(i)
}
