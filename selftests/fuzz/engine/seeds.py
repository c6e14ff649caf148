#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""seeds.py TARGET FOLDER: write each paragraph of the target's seeds as an input in FOLDER.

A seed names its steps, so it keeps its meaning when the target's list of steps changes.
"""
import re
import sys
from pathlib import Path

HASTY = 0xc0
HERE = Path(__file__).parent


def step_bytes(source):
    choices = [name for name, weight in re.findall(r"STEP\((\w+), (\d+)\)", source)
               for _ in range(int(weight))]
    return {name: choices.index(name) for name in choices}


def encode(line, steps):
    hasty, name, arguments = re.fullmatch(r"\s*(hasty )?(\w+)(.*)", line).groups()
    choice = [] if name == "configure" else [steps[name] | (HASTY if hasty else 0)]
    return bytes(choice) + bytes.fromhex(arguments)


def main(target, folder):
    steps = step_bytes((HERE / f"{target}.c").read_text())
    for name in ("common", target):
        text = re.sub(r"(?m)^#.*\n", "", (HERE / f"{name}.seeds").read_text())
        for number, seed in enumerate(text.strip().split("\n\n"), 1):
            encoded = b"".join(encode(line, steps) for line in seed.splitlines())
            Path(folder, f"{name}{number}").write_bytes(encoded)


main(*sys.argv[1:])
