// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/messages.h"
#include "base/checks.h"
#include "base/transpose.h"
#include <gnuradio/gsfim/version.h>
#include <cfloat>
#include <cmath>
#include <vector>

namespace gr::gsfim {
namespace {

pmt::pmt_t vector_in(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) ? pmt::cdr(message) : message;
}

pmt::pmt_t floats_to_pmt(const std::vector<float>& values)
{
    return values.empty() ? pmt::make_f32vector(0, 0)
                          : pmt::init_f32vector(values.size(), values);
}

//! Such an entry may be missing, or empty.
std::vector<float> floats_of(const pmt::pmt_t& dict, const char* key, size_t count)
{
    const pmt::pmt_t value = entry_of(dict, key);
    if (!pmt::is_f32vector(value) || pmt::length(value) == 0) {
        return {};
    }
    if (pmt::length(value) != count) {
        core::refuse("'{}' must have {} values; got {}.", key, count, pmt::length(value));
    }
    return pmt::f32vector_elements(value);
}

std::vector<float> interference_of(const link_config& config, const pmt::pmt_t& dict)
{
    std::vector<float> powers = floats_of(
        dict, "interference", size_t(config.data_subcarriers()) * config.rx_antennas());
    for (const float power : powers) {
        core::require_range("the interference's power", power, 0, FLT_MAX);
    }
    return powers;
}

} // namespace

//! pmt::dict_ref() throws on a list that only looks like a dictionary.
pmt::pmt_t entry_of(pmt::pmt_t dict, const char* key)
{
    for (const pmt::pmt_t wanted = pmt::mp(key); pmt::is_pair(dict);
         dict = pmt::cdr(dict)) {
        if (const pmt::pmt_t entry = pmt::car(dict);
            pmt::is_pair(entry) && pmt::eq(pmt::car(entry), wanted)) {
            return pmt::cdr(entry);
        }
    }
    return pmt::PMT_NIL;
}

double number_of(const pmt::pmt_t& dict, const char* key)
{
    return number_from_pmt(entry_of(dict, key), key);
}

int64_t whole_number_of(const pmt::pmt_t& dict, const char* key, double limit)
{
    const double value = number_of(dict, key);
    if (!(std::abs(value) <= limit) || value != std::floor(value)) {
        core::refuse("'{}' cannot be {}.", key, value);
    }
    return int64_t(value);
}

pmt::pmt_t make_dict(std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries,
                     pmt::pmt_t dict)
{
    for (const auto& [key, value] : entries) {
        dict = pmt::acons(pmt::mp(key), value, dict);
    }
    return dict;
}

double number_from_pmt(const pmt::pmt_t& value, const char* name)
{
    if (pmt::is_uint64(value)) {
        return double(pmt::to_uint64(value));
    }
    if (!pmt::is_real(value) && !pmt::is_integer(value)) {
        core::refuse("'{}' is missing, or is not a real number.", name);
    }
    return pmt::to_double(value);
}

pmt::pmt_t channel_to_pmt(const core::matrix_stack& channel)
{
    size_t count = channel.shape().size();
    pmt::pmt_t vector = pmt::make_c32vector(count, 0);
    core::sample* next = pmt::c32vector_writable_elements(vector, count);
    const size_t size = size_t(channel.rows()) * channel.columns();
    for (int k = 0; k < channel.subcarriers(); ++k, next += size) {
        core::transpose_items_of<1>(
            { channel.matrix(k), size, 1 }, channel.columns(), next);
    }
    return vector;
}

core::matrix_stack channel_from_pmt(const pmt::pmt_t& message, core::stack_shape shape)
{
    return { shape, channel_values_in(message, shape) };
}

core::span<const core::sample> channel_values_in(const pmt::pmt_t& message,
                                                 core::stack_shape shape)
{
    const pmt::pmt_t vector = vector_in(message);
    if (!pmt::is_c32vector(vector)) {
        core::refuse("a channel must be a vector of complex floats.");
    }
    size_t count = pmt::length(vector);
    if (count != shape.size()) {
        core::refuse("expected {} values, a matrix of {} by {} for each of {} data "
                     "subcarriers; got {}.",
                     shape.size(),
                     shape.rows,
                     shape.columns,
                     shape.subcarriers,
                     count);
    }
    return { pmt::c32vector_elements(vector, count), shape.size() };
}

float noise_power_in(const pmt::pmt_t& message)
{
    const pmt::pmt_t value =
        entry_of(pmt::is_pair(message) ? pmt::car(message) : pmt::PMT_NIL, "noise_power");
    return pmt::is_null(value) ? 0 : float(number_from_pmt(value, "noise_power"));
}

pmt::pmt_t report_to_pmt(const core::channel_report& report)
{
    pmt::pmt_t facts =
        make_dict({ { "version", pmt::from_long(report_version) },
                    { "user", pmt::from_long(report.user) },
                    { "frame", pmt::from_long(report.frame) },
                    { "noise_power", pmt::from_double(report.noise_power) },
                    { "header_version", pmt::from_long(report.rating.header_version) } });
    if (report.rating.quality_db) {
        facts = make_dict(
            { { "quality_db", pmt::from_double(*report.rating.quality_db) } }, facts);
    }
    if (report.rating.fate) {
        facts = make_dict(
            { { "decoded_frame", pmt::from_long(long(report.rating.fate->frame)) },
              { "damaged_bytes", pmt::from_uint64(report.rating.fate->damaged_bytes) } },
            facts);
    }
    return pmt::cons(facts, channel_to_pmt(report.channel));
}

core::packet_fate fate_in(const pmt::pmt_t& facts, const char* frame_key)
{
    return { uint64_t(whole_number_of(facts, frame_key)),
             uint64_t(whole_number_of(facts, "damaged_bytes", 0x1p62)) };
}

core::channel_report report_from_pmt(const link_config& config, const pmt::pmt_t& message)
{
    if (!pmt::is_pair(message)) {
        core::refuse("a report must be a PDU.");
    }
    const pmt::pmt_t facts = pmt::car(message);
    if (const double version = number_of(facts, "version"); version != report_version) {
        core::refuse("the report has version {}, not {}.", version, report_version);
    }
    core::channel_report report{ int(whole_number_of(facts, "user")),
                                 uint32_t(whole_number_of(facts, "frame")),
                                 channel_from_pmt(message, core::report_shape(config)),
                                 float(number_of(facts, "noise_power")) };

    const auto has = [&](const char* key) { return !pmt::is_null(entry_of(facts, key)); };
    if (has("header_version")) {
        report.rating.header_version = int(whole_number_of(facts, "header_version"));
    }
    if (has("quality_db")) {
        report.rating.quality_db = number_of(facts, "quality_db");
        core::require_range("the quality in dB", *report.rating.quality_db, -1000, 1000);
    }
    if (has("decoded_frame")) {
        report.rating.fate = fate_in(facts, "decoded_frame");
    }
    return report;
}

pmt::pmt_t measurements_to_pmt(const core::frame_info& info)
{
    return make_dict({ { "frame", pmt::from_long(info.header.number) },
                       { "sample", pmt::from_uint64(info.sample) },
                       { "cfo_hz", pmt::from_double(info.cfo_hz) },
                       { "clock_ppm", pmt::from_double(info.clock_ppm) },
                       { "level_dbfs", pmt::from_double(info.level_dbfs) },
                       { "snr_db", pmt::from_double(info.snr_db) },
                       { "antenna_dbfs", floats_to_pmt(info.antenna_dbfs) },
                       { "antenna_snr_db", floats_to_pmt(info.antenna_snr_db) },
                       { "rank", pmt::from_long(info.rank) } });
}

pmt::pmt_t info_to_pmt(const link_config& config, const core::frame_info& info)
{
    const std::vector<uint8_t> header = core::pack_header(config, info.header);
    return make_dict({ { "header", pmt::init_u8vector(header.size(), header) },
                       { "interference", floats_to_pmt(info.interference) } },
                     measurements_to_pmt(info));
}

core::frame_header header_in(const link_config& config, const pmt::pmt_t& dict)
{
    const auto header = core::unpack_header(config, bytes_in(entry_of(dict, "header")));
    if (!header) {
        core::refuse(
            "a frame's tag has no header of this link. Give all blocks the same link.");
    }
    return *header;
}

core::frame_info info_from_pmt(const link_config& config, const pmt::pmt_t& dict)
{
    return { header_in(config, dict),
             uint64_t(whole_number_of(dict, "sample", 0x1p62)),
             number_of(dict, "cfo_hz"),
             number_of(dict, "clock_ppm"),
             number_of(dict, "level_dbfs"),
             number_of(dict, "snr_db"),
             floats_of(dict, "antenna_dbfs", config.rx_antennas()),
             floats_of(dict, "antenna_snr_db", config.rx_antennas()),
             pmt::is_null(entry_of(dict, "rank")) ? 0
                                                  : int(whole_number_of(dict, "rank")),
             interference_of(config, dict) };
}

pmt::pmt_t time_to_pmt(double seconds)
{
    const double whole = std::floor(seconds);
    return pmt::make_tuple(pmt::from_uint64(uint64_t(whole)),
                           pmt::from_double(seconds - whole));
}

std::optional<long double> time_from_pmt(const pmt::pmt_t& value)
{
    if (!pmt::is_tuple(value) || pmt::length(value) != 2 ||
        !pmt::is_uint64(pmt::tuple_ref(value, 0)) ||
        !pmt::is_real(pmt::tuple_ref(value, 1))) {
        return {};
    }
    return static_cast<long double>(pmt::to_uint64(pmt::tuple_ref(value, 0))) +
           pmt::to_double(pmt::tuple_ref(value, 1));
}

bool tells_of_lateness(const pmt::pmt_t& message)
{
    for (pmt::pmt_t events = entry_of(vector_in(message), "event_code");
         pmt::is_pair(events);
         events = pmt::cdr(events)) {
        for (const char* name : { "underflow", "underflow_in_packet", "time_error" }) {
            if (pmt::eq(pmt::car(events), pmt::mp(name))) {
                return true;
            }
        }
    }
    return false;
}

core::span<const uint8_t> bytes_in(const pmt::pmt_t& message)
{
    const pmt::pmt_t vector = vector_in(message);
    if (!pmt::is_u8vector(vector) || pmt::length(vector) == 0) {
        return {};
    }
    size_t count = 0;
    const uint8_t* first = pmt::u8vector_elements(vector, count);
    return { first, count };
}

} // namespace gr::gsfim
