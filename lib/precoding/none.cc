// SPDX-License-Identifier: GPL-3.0-or-later
// No precoding: each virtual antenna is one transmit antenna, user 0's first.

#include "precoding/method.h"
#include <memory>

namespace gr::gsfim::core {
namespace {

class no_method : public precoder_method
{
public:
    void design(const matrix_stack& /*channel*/,
                float /*noise_power*/,
                precoding& result) override
    {
        result.weights = matrix_stack::identity(result.weights.shape());
    }
};

} // namespace

method_ptr make_no_precoder(const link_config& /*config*/, const bd_maker& /*bd*/)
{
    return std::make_unique<no_method>();
}

} // namespace gr::gsfim::core
