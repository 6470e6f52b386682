// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/mcs_chooser.h"
#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

namespace gr::gsfim::core {

mcs_chooser::mcs_chooser(const link_config& config, double max_age)
    : d_table(mcs_table(config)),
      d_max_age(max_age),
      d_users(config.users(), { link_adapter(d_table) })
{
    limit_to(1);
}

//! All users read every header, so the oldest receiver decides which codes it may name.
void mcs_chooser::limit_to(int header_version)
{
    if (std::exchange(d_header_version, header_version) == header_version) {
        return;
    }
    std::vector<mcs> allowed;
    std::copy_if(d_table.begin(),
                 d_table.end(),
                 std::back_inserter(allowed),
                 [=](const mcs& scheme) {
                     return header_version_for(scheme.code_number) <= header_version;
                 });
    for (user_state& user : d_users) {
        user.adapter.use_table(allowed.empty() ? d_table : allowed);
    }
}

void mcs_chooser::take_rating(int user,
                              const link_rating& rating,
                              uint64_t frame,
                              double time)
{
    user_state& own = d_users[user];
    own.header_version = std::max(1, rating.header_version);
    int oldest = latest_header_version;
    for (const user_state& other : d_users) {
        oldest =
            other.header_version > 0 ? std::min(oldest, other.header_version) : oldest;
    }
    limit_to(oldest);

    if (rating.quality_db) {
        own.adapter.take_quality(rating.quality_db, frame);
        own.rated_at = time;
    }
    if (rating.fate) {
        const uint64_t age = (frame - rating.fate->frame) & frame_number_mask;
        if (age <= frame) { // or it is of the frames of an earlier base station
            own.adapter.take_fate({ frame - age, rating.fate->damaged_bytes });
        }
    }
}

void mcs_chooser::choose(uint64_t frame, double time, frame_encoder& encoder)
{
    for (size_t user = 0; user < d_users.size(); ++user) {
        link_adapter& adapter = d_users[user].adapter;
        if (time - d_users[user].rated_at > d_max_age) {
            adapter.take_quality(std::nullopt, frame);
        }
        encoder.set_format(int(user), adapter.choice());
    }
}

void mcs_chooser::note_sent(uint64_t frame, const frame_header& header)
{
    for (size_t user = 0; user < d_users.size(); ++user) {
        if (header.users[user].bytes > 0) {
            d_users[user].adapter.note_sent(frame);
        }
    }
}

bool mcs_chooser::wants_sounding(const frame_header& header) const
{
    for (size_t user = 0; user < d_users.size(); ++user) {
        const user_state& own = d_users[user];
        if (header.users[user].bytes > 0 && own.header_version > 1 &&
            !own.adapter.has_quality()) {
            return true;
        }
    }
    return false;
}

} // namespace gr::gsfim::core
