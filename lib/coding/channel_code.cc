// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_code.h"
#include "coding/llrs.h"
#include "config/checks.h"
#include <fmt/format.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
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

class built_in_code : public channel_code
{
public:
    explicit built_in_code(std::string name) : d_name(std::move(name)) {}

    std::string name() const override { return d_name; }

    std::unique_ptr<core::block_code> instance() const override
    {
        if (d_name == "cc-1/2") {
            return core::make_convolutional({ true, true }, 2e-3);
        }
        if (d_name == "cc-2/3") {
            return core::make_convolutional({ true, true, true, false }, 2.5e-4);
        }
        if (d_name == "cc-3/4") {
            return core::make_convolutional({ true, true, true, false, false, true },
                                            1e-4);
        }
        return std::make_unique<uncoded>();
    }

private:
    std::string d_name;
};

} // namespace

std::vector<std::string> channel_code::names()
{
    return { "none", "cc-1/2", "cc-2/3", "cc-3/4" };
}

channel_code::sptr channel_code::make(const std::string& name)
{
    std::vector<std::string> spellings = names();
    spellings.insert(spellings.end(), { "cc", "cc12", "cc23", "cc34" });
    const std::string chosen = core::choose_name("code", name, spellings);
    if (chosen.size() == 4 && chosen != "none") {
        return make(fmt::format("cc-{}/{}", chosen[2], chosen[3]));
    }
    return std::make_shared<built_in_code>(chosen == "cc" ? "cc-1/2" : chosen);
}

int channel_code::number() const
{
    const auto all = names();
    const auto found = std::find(all.begin(), all.end(), name());
    return found == all.end() ? core::custom_code_number : int(found - all.begin());
}

} // namespace gr::gsfim
