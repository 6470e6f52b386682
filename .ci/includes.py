# SPDX-License-Identifier: GPL-3.0-or-later
"""includes.py FILE...: each C++ file must include the standard headers that it uses.

What one header brings in changes with each compiler, and sources that are compiled as a group
hide each other's omissions. A source may rely on the header of its own name.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

STANDARD = {
    "algorithm": "adjacent_find all_of any_of clamp copy copy_backward copy_if copy_n count "
                 "count_if equal fill fill_n find find_if generate lower_bound max "
                 "max_element min min_element minmax_element none_of nth_element partition "
                 "prev_permutation remove replace_if reverse rotate sort transform upper_bound",
    "array": "array",
    "atomic": "atomic",
    "bitset": "bitset",
    "cctype": "isspace tolower",
    "chrono": "chrono",
    "cmath": "abs cbrt ceil copysign cos exp exp2 floor hypot ilogb isfinite isinf isnan isnormal "
             "ldexp llround log log10 log1p log2 lrint lround pow round sin sqrt tanh",
    "complex": "arg complex conj norm polar",
    "condition_variable": "condition_variable",
    "cstddef": "ptrdiff_t",
    "cstdlib": "atoi getenv",
    "cstring": "memcpy memmove memset strerror",
    "deque": "deque",
    "exception": "current_exception exception exception_ptr rethrow_exception",
    "filesystem": "filesystem",
    "fstream": "ifstream ofstream",
    "functional": "bit_xor function greater mem_fn minus plus ref",
    "future": "async future future_status launch packaged_task promise",
    "initializer_list": "initializer_list",
    "ios": "ios streamsize",
    "iostream": "cerr cout flush",
    "iterator": "back_inserter begin end size",
    "limits": "numeric_limits",
    "map": "map",
    "memory": "atomic_load atomic_store dynamic_pointer_cast enable_shared_from_this make_shared "
              "make_unique shared_ptr unique_ptr weak_ptr",
    "mutex": "call_once lock_guard mutex once_flag unique_lock",
    "new": "bad_alloc",
    "numeric": "accumulate gcd inner_product iota lcm",
    "optional": "nullopt optional",
    "random": "mt19937",
    "set": "set",
    "sstream": "istringstream ostringstream",
    "stdexcept": "invalid_argument logic_error runtime_error",
    "string": "getline stoul string to_string",
    "string_view": "string_view",
    "system_error": "generic_category system_error",
    "thread": "this_thread thread",
    "tuple": "apply tie tuple",
    "type_traits": "conditional_t enable_if_t integral_constant is_convertible_v is_same_v",
    "unordered_map": "unordered_map",
    "utility": "declval exchange forward integer_sequence make_integer_sequence move pair swap",
    "vector": "vector",
}
HEADER_OF = {name: header for header, names in STANDARD.items() for name in names.split()}
OTHERS = {
    "cfloat": r"\b(FLT|DBL)_[A-Z]+\b",
    "cmath": r"\b(M_PI|INFINITY|NAN)\b",
    "cstdint": r"\bu?int\d+_t\b",
    "fmt/format.h": r"\bfmt::(format|print)\b",
    "fmt/ranges.h": r"\bfmt::join\b",
}
COMMENT_OR_TEXT = re.compile(r'//.*|/\*[\s\S]*?\*/|"(\\.|[^"\\\n])*"')


def includes_of(path: Path) -> set[str]:
    return set(re.findall(r'^#include [<"](.+)[>"]', path.read_text("utf-8"), re.MULTILINE))


def missing_headers(path: Path) -> set[str]:
    code = COMMENT_OR_TEXT.sub("", path.read_text("utf-8"))
    used = {HEADER_OF.get(name, f"the header of std::{name}, which {__file__} must list")
            for name in re.findall(r"\bstd::(\w+)", code)}
    used |= {header for header, pattern in OTHERS.items() if re.search(pattern, code)}
    included = includes_of(path)
    for name in [name for name in included if Path(name).name == f"{path.stem}.h"]:
        for own in (Path("lib", name), Path("include", name), path.parent / name):
            included |= includes_of(own) if own.exists() else set()
    return used - included


def faults(paths: list[str]) -> Iterator[str]:
    for path in paths:
        if missing := missing_headers(Path(path)):
            yield f"{path} must include: {', '.join(sorted(missing))}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(sys.argv[1:])) or 0)
