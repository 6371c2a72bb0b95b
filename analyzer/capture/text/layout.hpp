#pragma once

#include <map>
#include <set>

#include "analyzer/capture/text/line_scan.hpp"

namespace tap485 {

/// How one log is laid out: how it spells bytes, and which kinds of line are data.
struct Layout {
    Spelling spelling;
    std::map<std::string, bool> kinds;  ///< True for data, false for commentary
    std::set<std::string> data_words;   ///< The last words of the kinds that are data
    std::vector<Timestamp> stamps;      ///< Of the sample's data and headers
    bool has_directions = false;
    bool has_literals = false;
    bool only_rows = false;    ///< Of a dump: lines without an offset are rulers and summaries
    bool has_headers = false;  ///< Data stands on the lines after its time or direction
    bool is_plain = false;     ///< Nothing but hex

    bool is_data(const LineScan& scan) const;
    /// Whether a line that is not data gives its time, direction or port to the lines after it.
    static bool is_header(const LineScan& scan);
    Text describe(Clock clock) const;
};

/// Works out the layout from a file's first lines.
Layout find_layout(std::span<const std::string> sample);

}  // namespace tap485
