// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoder_workload.h"
#include <cblas.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim::bench {
namespace {

using core::sample;

//! One matrix per subcarrier, without gaps, by rows or by columns.
class packed_matrices
{
public:
    packed_matrices(core::stack_shape shape, bool by_rows)
        : d_shape(shape), d_by_rows(by_rows), d_values(shape.size())
    {
    }

    sample& operator()(int k, int row, int column)
    {
        return d_values[size_t(k) * d_shape.rows * d_shape.columns +
                        (d_by_rows ? row * stride() + column : column * stride() + row)];
    }
    int stride() const { return d_by_rows ? d_shape.columns : d_shape.rows; }
    CBLAS_TRANSPOSE as_operand(bool result_by_rows) const
    {
        return d_by_rows == result_by_rows ? CblasNoTrans : CblasTrans;
    }

    template <typename Visit>
    void for_each(Visit visit)
    {
        for (int k = 0; k < d_shape.subcarriers; ++k) {
            for (int row = 0; row < d_shape.rows; ++row) {
                for (int column = 0; column < d_shape.columns; ++column) {
                    visit((*this)(k, row, column), k, row, column);
                }
            }
        }
    }

private:
    core::stack_shape d_shape;
    bool d_by_rows;
    std::vector<sample> d_values;
};

// OpenBLAS gets each subcarrier's symbols side by side, which a stream does not have.
// Moving them there and back is not timed.
class timed_cgemm : public precoder_job
{
public:
    precoder_timing run(const precoder_workload& load) override
    {
        openblas_set_num_threads(1);
        precoder_timing best = run_layout(load, false, false, false);
        for (int layout = 1; layout < 8; ++layout) {
            const precoder_timing other =
                run_layout(load, (layout & 1) != 0, (layout & 2) != 0, (layout & 4) != 0);
            best = other.seconds < best.seconds ? other : best;
        }
        return best;
    }

private:
    static precoder_timing run_layout(const precoder_workload& load,
                                      bool weights_by_rows,
                                      bool streams_by_rows,
                                      bool sent_by_rows)
    {
        const core::stack_shape shape = load.weights.shape();
        const size_t round = shape.subcarriers;
        const int symbols = load.config.symbols_per_frame();
        packed_matrices weights(shape, weights_by_rows);
        packed_matrices streams({ shape.subcarriers, shape.columns, symbols },
                                streams_by_rows);
        packed_matrices sent({ shape.subcarriers, shape.rows, symbols }, sent_by_rows);
        weights.for_each([&](sample& value, int k, int row, int column) {
            value = load.weights(k, row, column);
        });
        streams.for_each([&](sample& value, int k, int antenna, int symbol) {
            value = load.streams.view()(symbol * round + k, antenna);
        });

        const sample one = 1;
        const sample zero = 0;
        const double seconds = least_seconds(apply_runs, [&] {
            for (int k = 0; k < shape.subcarriers; ++k) {
                cblas_cgemm(sent_by_rows ? CblasRowMajor : CblasColMajor,
                            weights.as_operand(sent_by_rows),
                            streams.as_operand(sent_by_rows),
                            shape.rows,
                            symbols,
                            shape.columns,
                            &one,
                            &weights(k, 0, 0),
                            weights.stride(),
                            &streams(k, 0, 0),
                            streams.stride(),
                            &zero,
                            &sent(k, 0, 0),
                            sent.stride());
            }
        });

        float largest = 0;
        sent.for_each([&](sample value, int k, int antenna, int symbol) {
            largest = std::max(
                largest,
                std::norm(value - load.sent.view()(symbol * round + k, antenna)));
        });
        return { seconds, std::sqrt(largest) };
    }
};

} // namespace

std::unique_ptr<precoder_job> openblas_apply() { return std::make_unique<timed_cgemm>(); }

std::string openblas_kernel() { return openblas_get_corename(); }

} // namespace gr::gsfim::bench
