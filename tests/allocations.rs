//! A short input costs no allocation beyond those that its tree keeps.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged. Growing allocates anew, so it counts
// too.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

sentential::grammar! {
    #[parser(ll)]
    mod g;
    token NAME = r"[a-z]+";
    left "+";
    pub value ::= NAME => Name | "nil" => Nil | value "+" value => Sum
                | "[" value* %% "," "]" => List | "{" (NAME ":" value)* "}" => Map;
}

#[test]
fn one_for_each_child_and_each_list_with_items() {
    for (input, expected) in [
        ("  name ", 0),
        ("[]", 0),
        ("a + nil", 2),
        ("[a,b,c,d,e,f,g,h,i,]", 1),
        ("[[a],[b,c],[],[[d]]]", 5),
        ("{a:[b] c:{d:nil}}", 3),
    ] {
        let before = ALLOCATIONS.get();
        let tree = g::parse(input);
        assert_eq!(ALLOCATIONS.get() - before, expected, "{tree:?}");
    }
}
