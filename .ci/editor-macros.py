#!/usr/bin/env python3
"""Runs the toolchain's own macro server for a rust-analyzer that is older than the toolchain.

rust-analyzer first asks for the version of the protocol, and refuses one that it has not heard of. Debian's knows 5, and
the toolchain's 6 expands our macro with the same messages. So this answers 5, and then steps aside.
"""
import os
import subprocess

# One byte at a time, so that nothing of the next message is left in a buffer of ours.
while os.read(0, 1) not in (b"\n", b""):
    pass
os.write(1, b'{"ApiVersionCheck":5}\n')

sysroot = subprocess.check_output(["rustc", "--print", "sysroot"], text=True).strip()
server = f"{sysroot}/libexec/rust-analyzer-proc-macro-srv"
os.execv(server, [server])
