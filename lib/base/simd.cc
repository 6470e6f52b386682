// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/core/simd.h>
#include <hwy/targets.h>
#include <atomic>
#include <cctype>
#include <cstdint>

namespace gr::gsfim::core {
namespace {

const std::vector<int64_t>& available()
{
    static const auto targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

std::atomic<size_t> chosen{ 0 };

} // namespace

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const int64_t target : available()) {
        std::string name = hwy::TargetName(target);
        for (char& letter : name) {
            letter = char(std::tolower(letter));
        }
        names.push_back(name == "avx3" ? "avx512" : name);
    }
    return names;
}

std::string simd_target() { return simd_targets()[chosen]; }

void set_simd_target(const std::string& name)
{
    const auto names = simd_targets();
    const auto wanted = choose_name("SIMD target on this machine called", name, names);
    int64_t better = 0;
    size_t index = 0;
    for (; names[index] != wanted; ++index) {
        better |= available()[index];
    }
    hwy::DisableTargets(better);
    hwy::GetChosenTarget().Update(available()[index]);
    chosen = index;
}

} // namespace gr::gsfim::core
