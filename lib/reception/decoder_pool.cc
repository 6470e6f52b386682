// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/decoder_pool.h"
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <thread>
#include <utility>

namespace gr::gsfim::core {
namespace {

// Behind a radio, frames may queue for about 0.1 s of the default grid. The effort falls
// from full to one pass while the queue grows from a quarter to three quarters of that.
constexpr size_t live_queue = 64;

double effort_with(size_t waiting)
{
    return std::clamp(1.5 - 2.0 * double(waiting) / live_queue, 0.0, 1.0);
}

size_t threads_for(const detector_settings& detector)
{
    static const unsigned cores = std::thread::hardware_concurrency();
    return detector.threads > 1 ? detector.threads : std::clamp(cores, 1U, 4U);
}

payload_receiver
one_decoder(const link_config& config, int user, decoder_settings settings)
{
    // Defaults stay empty, since they depend on each frame's constellation.
    settings.detector.require_valid();
    settings.detector.threads = 1;
    return { config, user, std::move(settings) };
}

} // namespace

decoder_pool::decoder_pool(const link_config& config,
                           int user,
                           const decoder_settings& settings)
    : d_config(config),
      d_user(user),
      d_settings(std::make_shared<decoder_settings>(settings))
{
    one_decoder(config, user, settings);
}

decoder_pool::~decoder_pool() { clear(); }

void decoder_pool::set_detector(const detector_settings& detector)
{
    auto settings = std::make_shared<decoder_settings>(*d_settings.get());
    settings->detector = detector;
    one_decoder(d_config, d_user, *settings);
    d_settings.set(settings);
}

decoder_pool::job_ptr decoder_pool::blank()
{
    if (d_blanks.empty()) {
        return std::make_unique<decoding_job>(d_config);
    }
    job_ptr job = std::move(d_blanks.back());
    d_blanks.pop_back();
    job->refusal = job->failure = nullptr;
    job->subblocks.keep(0);
    return job;
}

void decoder_pool::submit(job_ptr job)
{
    auto settings = d_settings.get();
    if (++d_submitted > d_threads.size() &&
        d_threads.size() < threads_for(settings->detector)) {
        d_threads.emplace_back(&decoder_pool::serve, this);
    }
    {
        const std::lock_guard lock(d_mutex);
        d_entries.push_back({ std::move(job), std::move(settings) });
        ++d_waiting;
    }
    d_has_work.notify_one();
}

bool decoder_pool::is_full() const
{
    const auto settings = d_settings.get();
    return d_submitted >=
           2 * threads_for(settings->detector) + (settings->live ? live_queue : 0);
}

void decoder_pool::collect(bool is_idle,
                           const std::function<void(const decoding_job&)>& use)
{
    for (; d_submitted > 0; is_idle = false) {
        std::unique_lock lock(d_mutex);
        const auto is_done = [this] { return d_entries.front().is_done; };
        if (is_full()) {
            d_has_result.wait(lock, is_done);
        } else if (is_idle) {
            // Briefly, so that frames which arrive meanwhile reach the other threads.
            d_has_result.wait_for(lock, std::chrono::microseconds(500), is_done);
        }
        if (!is_done()) {
            return;
        }
        d_blanks.push_back(std::move(d_entries.front().job));
        d_entries.pop_front();
        --d_submitted;
        lock.unlock();
        use(*d_blanks.back());
    }
}

void decoder_pool::clear()
{
    {
        const std::lock_guard lock(d_mutex);
        d_is_closing = true;
    }
    d_has_work.notify_all();
    for (std::thread& thread : d_threads) {
        thread.join();
    }
    d_threads.clear();
    d_entries.clear();
    d_submitted = d_waiting = 0;
    d_is_closing = false;
}

void decoder_pool::decode(payload_receiver& decoder,
                          const economy& saving,
                          decoding_job& job) const
{
    const int rx = d_config.rx_antennas();
    const received_block received{
        job.channel,
        job.noise_power,
        { job.subblocks.begin(), job.subblocks.size() / rx, rx }
    };
    try {
        decoder.require_decodable(
            job.block, received.subblocks.items() / d_config.data_subcarriers());
    } catch (const std::invalid_argument&) {
        job.refusal = std::current_exception();
        return;
    }
    const span<const uint8_t> bytes = decoder.decode(job.block, received, saving);
    job.bytes.assign(bytes.begin(), bytes.end());
    job.outcome = decoder.outcome();
    decoder.show_to(job.probe, received);
}

void decoder_pool::serve()
{
    std::shared_ptr<const decoder_settings> settings;
    std::optional<payload_receiver> decoder;
    for (std::unique_lock lock(d_mutex);;) {
        d_has_work.wait(lock, [this] { return d_waiting > 0 || d_is_closing; });
        if (d_is_closing) {
            return;
        }
        entry& own = d_entries[d_entries.size() - d_waiting--];
        const economy saving{ true, own.settings->live ? effort_with(d_waiting) : 1 };
        lock.unlock();
        decoding_job& job = *own.job;
        try {
            if (settings != own.settings) {
                decoder.emplace(one_decoder(d_config, d_user, *own.settings));
                settings = own.settings;
            }
            if (job.block.bytes > 0 && !job.refusal) {
                decode(*decoder, saving, job);
            }
        } catch (...) {
            job.failure = std::current_exception();
        }
        lock.lock();
        own.is_done = true;
        d_has_result.notify_one();
    }
}

} // namespace gr::gsfim::core
