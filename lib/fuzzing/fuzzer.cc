// SPDX-License-Identifier: GPL-3.0-or-later

// libFuzzer's way in. An input's first byte chooses the target.

#include "fuzzing/targets.h"
#include <array>
#include <cstdint>

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    using namespace gr::gsfim::core;
    constexpr std::array targets = { fuzz_header, fuzz_packets, fuzz_report };
    fuzz_input input({ data, size });
    const auto target = targets[input.take() % targets.size()];
    target(input);
    return 0;
}
