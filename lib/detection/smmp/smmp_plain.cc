// SPDX-License-Identifier: GPL-3.0-or-later

// Multipath matching pursuit with slicing (sMMP): the paper's Algorithm 2. Numbers in
// comments are its steps. Step 5 chooses among the entries that some table row can
// follow, so that every path ends on a codeword.

#include "detection/plain_detector.h"
#include "detection/smmp/tuning.h"
#include <algorithm>
#include <memory>
#include <set>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

class plain_smmp : public plain_detector
{
public:
    plain_smmp(const link_config& config, const detector_settings& settings)
        : plain_detector(config), d_children(settings.children)
    {
    }

private:
    struct candidate {
        support entries; // ascending
        Eigen::VectorXcd s;
        Eigen::VectorXcd error;
        double residual;

        bool operator<(const candidate& other) const { return residual < other.residual; }
    };

    Eigen::VectorXcd decide(const problem& p, span<float> /*llrs*/) override
    {
        std::vector<candidate> level = { { {}, {}, p.y, 0 } }; // 2
        for (int k = 0; k < book().active_entries(); ++k) {    // 3
            if (level.size() > smmp_max_candidates) {
                std::nth_element(
                    level.begin(), level.begin() + smmp_max_candidates, level.end());
                level.resize(smmp_max_candidates);
            }
            level = next_level(p, level);
        }
        return std::min_element(level.begin(), level.end())->s; // 18
    }

    std::vector<candidate> next_level(const problem& p,
                                      const std::vector<candidate>& parents)
    {
        std::vector<candidate> level;
        std::set<support> seen;
        for (const candidate& parent : parents) {
            for (const int j : best_children(p, parent)) {
                candidate child{ parent.entries, {}, {}, 0 };
                child.entries.insert(
                    std::upper_bound(child.entries.begin(), child.entries.end(), j),
                    j);                                                    // 7
                if (seen.insert(child.entries).second) {                   // 8
                    solve_on(child.entries, p, smmp_regulariser, child.s); // 12
                    child.error = p.y - p.channel.h * child.s;             // 13
                    child.residual = child.error.squaredNorm();
                    level.push_back(std::move(child));
                }
            }
        }
        return level;
    }

    support best_children(const problem& p, const candidate& parent) const // 5
    {
        const Eigen::VectorXd scores = (p.channel.h.adjoint() * parent.error).cwiseAbs2();
        support children = allowed_after(parent.entries);
        std::sort(children.begin(), children.end(), [&](int a, int b) {
            return scores[a] > scores[b];
        });
        children.resize(std::min(children.size(), d_children));
        return children;
    }

    support allowed_after(const support& entries) const
    {
        const int streams = book().antennas().positions();
        std::vector<pattern> antennas(book().subcarriers().positions());
        pattern subcarriers = 0;
        for (const int j : entries) {
            subcarriers |= only(j / streams);
            antennas[j / streams] |= only(j % streams);
        }
        support allowed;
        for (const int f :
             active_in(subcarriers | book().subcarriers().extensions(subcarriers))) {
            for (const int a : active_in(book().antennas().extensions(antennas[f]))) {
                allowed.push_back(f * streams + a);
            }
        }
        return allowed;
    }

    size_t d_children;
};

} // namespace

algorithm_ptr make_plain_smmp(const link_config& config,
                              const detector_settings& settings)
{
    return std::make_unique<plain_smmp>(config, settings);
}

} // namespace gr::gsfim::core
