// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_DECODER_POOL_H
#define INCLUDED_GSFIM_RECEPTION_DECODER_POOL_H

#include "base/sample_queue.h"
#include "reception/payload_receiver.h"
#include "threads/published.h"
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::gsfim::core {

//! One frame on its way through a decoder_pool.
struct decoding_job {
    explicit decoding_job(const link_config& config)
        : channel(config.equivalent_channel_shape()), probe(config)
    {
    }

    frame_info info;
    user_block block;       //!< with no bytes, there is nothing to do
    sample_queue subblocks; //!< this and the channel are deinterleaved
    matrix_stack channel;
    float noise_power = 0;

    //! \name Results
    //! @{
    std::exception_ptr refusal; //!< why this frame cannot be decoded here
    std::exception_ptr
        failure; //!< what the detector threw; the rest holds only with neither
    std::vector<uint8_t> bytes;
    block_outcome outcome;
    symbol_probe probe;
    //! @}
};

/*!
 * \brief Decodes frames on several threads, and gives them back in their order.
 *
 * It has as many threads as the detector's settings name, or else one for each core up to
 * four. All members but set_detector() are for one thread.
 */
class decoder_pool
{
public:
    using job_ptr = std::unique_ptr<decoding_job>;

    //! \throws std::invalid_argument
    decoder_pool(const link_config& config, int user, const decoder_settings& settings);
    ~decoder_pool();

    //! For the frames that are submitted from now on. \throws std::invalid_argument
    void set_detector(const detector_settings& detector);

    //! One to fill in, which may have been used before.
    job_ptr blank();
    void submit(job_ptr job);

    bool is_empty() const { return d_submitted == 0; }

    /*!
     * \brief Calls `use(job)` for each that is done, oldest first.
     *
     * It waits for as long as the pool is full, and with \p is_idle for a moment in any
     * case.
     */
    void collect(bool is_idle, const std::function<void(const decoding_job&)>& use);

    //! Drops all jobs, and ends the threads until the next is submitted.
    void clear();

private:
    struct entry {
        job_ptr job;
        std::shared_ptr<const decoder_settings> settings;
        bool is_done = false;
    };

    bool is_full() const;
    void serve();
    void
    decode(payload_receiver& decoder, const economy& saving, decoding_job& job) const;

    link_config d_config;
    int d_user;
    published<std::shared_ptr<const decoder_settings>> d_settings;
    std::vector<job_ptr> d_blanks;
    size_t d_submitted = 0;
    std::vector<std::thread> d_threads;

    std::mutex d_mutex;
    std::condition_variable d_has_work;
    std::condition_variable d_has_result;
    std::deque<entry> d_entries;
    size_t d_waiting = 0; // the last so many have not begun
    bool d_is_closing = false;
};

} // namespace gr::gsfim::core

#endif
