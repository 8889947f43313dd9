fn main() {
    paired::copy_with_arena("../../../../examples/python");
}
