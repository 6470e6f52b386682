// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/packets.h"
#include <boost/crc.hpp>
#include <optional>

namespace gr::gsfim::core {
namespace {

constexpr size_t crc_size = 4;
constexpr size_t packet_header_size = 12 + crc_size;
constexpr uint64_t position_mask = (uint64_t{ 1 } << 40) - 1;

void append_number(uint64_t value, int bytes, std::vector<uint8_t>& stream)
{
    while (bytes-- > 0) {
        stream.push_back(uint8_t(value >> 8 * bytes));
    }
}

uint64_t number_at(const uint8_t* first, int bytes)
{
    uint64_t value = 0;
    for (int i = 0; i < bytes; ++i) {
        value = value << 8 | first[i];
    }
    return value;
}

uint32_t crc32_of(const uint8_t* first, size_t count)
{
    boost::crc_32_type crc;
    crc.process_bytes(first, count);
    return crc.checksum();
}

void append_crc_of_last(size_t count, std::vector<uint8_t>& stream)
{
    append_number(crc32_of(&stream[stream.size() - count], count), crc_size, stream);
}

bool is_followed_by_its_crc(const uint8_t* first, size_t count)
{
    return crc32_of(first, count) == number_at(first + count, crc_size);
}

} // namespace

void packet_writer::write_header(size_t length, std::vector<uint8_t>& stream) const
{
    append_number(d_number, 4, stream);
    append_number(d_position, 5, stream);
    append_number(length, 3, stream);
    append_crc_of_last(packet_header_size - crc_size, stream);
}

void packet_writer::write(span<const uint8_t> payload, std::vector<uint8_t>& stream)
{
    write_header(payload.size(), stream);
    stream.insert(stream.end(), payload.begin(), payload.end());
    append_crc_of_last(payload.size(), stream);
    ++d_number;
    d_position += payload.size();
}

struct packet_reader::header {
    uint32_t number;
    uint64_t position;
    size_t length;

    static std::optional<header> at(const uint8_t* first)
    {
        const size_t length = number_at(first + 9, 3);
        if (length > max_packet_size ||
            !is_followed_by_its_crc(first, packet_header_size - crc_size)) {
            return {};
        }
        return header{ uint32_t(number_at(first, 4)), number_at(first + 4, 5), length };
    }
};

void packet_reader::read(span<const uint8_t> bytes, const handler& deliver)
{
    d_waiting.insert(d_waiting.end(), bytes.begin(), bytes.end());
    d_awaited_length = 0;
    size_t next = 0;
    while (d_waiting.size() - next >= packet_header_size) {
        const auto found = header::at(&d_waiting[next]);
        if (!found) {
            ++next;
            ++d_counts.damaged_bytes;
            continue;
        }
        count_up_to(*found);
        const size_t length = found->length;
        if (length > 0 &&
            d_waiting.size() - next < packet_header_size + length + crc_size) {
            d_awaited_length = length;
            break;
        }
        next += packet_header_size;
        if (length == 0) {
            continue;
        }
        if (is_followed_by_its_crc(&d_waiting[next], length)) {
            deliver({ d_number++, d_position, { &d_waiting[next], length } });
            d_position += length;
            ++d_counts.packets;
            d_counts.bytes += length;
            next += length + crc_size;
        } else {
            // If bytes went missing, the next header lies inside what was taken for this.
            ++d_counts.crc_failures;
            d_counts.damaged_bytes += packet_header_size;
            count_lost(length);
        }
    }
    d_waiting.erase(d_waiting.begin(), d_waiting.begin() + ptrdiff_t(next));
}

void packet_reader::skip_gap()
{
    if (d_awaited_length > 0) {
        count_lost(d_awaited_length);
    }
    d_awaited_length = 0;
    d_waiting.clear();
}

void packet_reader::count_up_to(const header& found)
{
    const auto bytes_skipped = [&] {
        return (found.position - d_position) & position_mask;
    };
    if (int32_t(found.number - d_number) < 0 || bytes_skipped() > position_mask / 2) {
        ++d_counts.restarts;
        d_number = 0;
        d_position = 0;
    }
    d_counts.lost_packets += found.number - d_number;
    d_counts.lost_bytes += bytes_skipped();
    d_counts.has_ended = found.length == 0;
    d_number = found.number;
    d_position += bytes_skipped();
}

void packet_reader::count_lost(size_t length)
{
    ++d_counts.lost_packets;
    d_counts.lost_bytes += length;
    ++d_number;
    d_position += length;
}

} // namespace gr::gsfim::core
