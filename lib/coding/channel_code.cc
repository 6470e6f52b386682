// SPDX-License-Identifier: GPL-3.0-or-later
// The list of built-in codes.

#include "base/checks.h"
#include "coding/block_code.h"
#include "coding/llrs.h"
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim {
namespace {

class uncoded : public core::block_code
{
public:
    size_t coded_bits(size_t data_bits) const override { return data_bits; }

    void encode(core::span<const uint8_t> data, core::span<uint8_t> coded) override
    {
        std::copy(data.begin(), data.end(), coded.begin());
    }

    void decode(core::span<const float> llrs, core::span<uint8_t> data) override
    {
        core::decide_bits(llrs, data);
    }
};

using code_ptr = std::unique_ptr<core::block_code>;

struct registered_code {
    const char* name;
    int number; //!< in a frame's header, so it never changes
    std::optional<core::coding_gap> gap;
    code_ptr (*make)();
};

// clang-format off
constexpr registered_code codes[] = {
    { "none", 0, std::nullopt, []() -> code_ptr { return std::make_unique<uncoded>(); } },
    { "cc-1/2", 1, { { 3.03, 0.24 } }, [] { return core::make_convolutional({ 1, 1 }, 2e-3); } },
    { "cc-2/3", 2, { { 3.09, 0.26 } }, [] { return core::make_convolutional({ 1, 1, 1, 0 }, 2.5e-4); } },
    { "cc-3/4", 3, { { 3.03, 0.25 } }, [] { return core::make_convolutional({ 1, 1, 1, 0, 0, 1 }, 1e-4); } },
    { "cc-3/7", 13, { { 3.19, 0.34 } }, [] { return core::make_convolutional({ 2, 1, 1, 1, 1, 1 }, 2e-3); } },
    { "cc-4/7", 14, { { 3.25, 0.34 } }, [] { return core::make_convolutional({ 1, 1, 1, 1, 1, 1, 1, 0 }, 5e-4); } },
    { "ldpc-1/3", 8, { { 3.68, 0.10 } }, [] { return core::make_ldpc(1, 3); } },
    { "ldpc-1/2", 9, { { 3.24, 0.03 } }, [] { return core::make_ldpc(1, 2); } },
    { "ldpc-2/3", 10, { { 2.85, -0.10 } }, [] { return core::make_ldpc(2, 3); } },
    { "ldpc-3/4", 11, { { 2.54, -0.17 } }, [] { return core::make_ldpc(3, 4); } },
    { "ldpc-5/6", 12, { { 2.31, -0.20 } }, [] { return core::make_ldpc(5, 6); } },
};
// clang-format on

class built_in_code : public channel_code
{
public:
    explicit built_in_code(const registered_code& entry) : d_entry(entry) {}

    std::string name() const override { return d_entry.name; }
    code_ptr instance() const override { return d_entry.make(); }

private:
    const registered_code& d_entry;
};

} // namespace

std::vector<std::string> channel_code::names() { return core::names_in(codes); }

channel_code::sptr channel_code::make(const std::string& name)
{
    // The slash may be left out, and a family's name alone means its rate 1/2.
    for (const std::string& spelling :
         { core::bare_name(name), core::bare_name(name) + "12" }) {
        for (const registered_code& entry : codes) {
            std::string own = core::bare_name(entry.name);
            own.erase(std::remove(own.begin(), own.end(), '/'), own.end());
            if (own == spelling) {
                return std::make_shared<built_in_code>(entry);
            }
        }
    }
    return std::make_shared<built_in_code>(core::choose_row("code", name, codes));
}

int channel_code::number() const
{
    const std::string own = name();
    for (const registered_code& entry : codes) {
        if (entry.name == own) {
            return entry.number;
        }
    }
    return core::custom_code_number;
}

std::optional<core::coding_gap> core::gap_of(const channel_code& code)
{
    return choose_row("code", code.name(), codes).gap;
}

channel_code::sptr core::built_in_code_numbered(int number)
{
    for (const registered_code& entry : codes) {
        if (entry.number == number) {
            return std::make_shared<built_in_code>(entry);
        }
    }
    return nullptr;
}

} // namespace gr::gsfim
