#pragma once

#include "analyzer/capture/text/number_runs.hpp"
#include "analyzer/capture/text/timestamp.hpp"

namespace tap485 {

/// One way to read a log's lines. The layout search tries several, and lets the checksums choose.
struct Spelling {
    Notation notation = Notation::hex;
    int offset_base = 0;       ///< Of a dump's first column; 0 if there is none
    std::size_t leading = 0;   ///< Numbers before the data that count lines or bytes
    std::size_t trailing = 0;  ///< And after it
    bool trust_colons = false;
    bool in_fields = false;     ///< A frame's fields stand in columns or brackets of their own
    bool length_first = false;  ///< A length stands before the data, and passes for a byte when it has two digits
};

/// What one line holds, before anyone has decided whether its numbers are data or commentary.
struct LineScan {
    struct Part {
        ByteVector bytes;
        Direction direction = Direction::unknown;
        bool loss_before = false;
    };

    std::vector<Part> parts;  ///< Nearly always one or none
    std::optional<Timestamp> stamp;
    Direction direction = Direction::unknown;  ///< The first part's, or a header's
    std::string kind;                          ///< The words before the data, by which lines of one sort are known
    std::string last_word;                     ///< Of those
    std::string port;
    std::string slip;  ///< A mistyped byte
    std::optional<std::uint64_t> offset;
    std::size_t words = 0;
    bool blank = false;
    bool repeats = false;    ///< A dump's "*"
    bool announced = false;  ///< The bytes say what they are: 0x01, "\x01"
    bool as_text = false;    ///< They are a text protocol's frames
    bool packed = false;     ///< They are one long word
    bool system_call = false;
    bool cut_short = false;
    bool prose_follows = false;

    std::size_t size() const { return parts.empty() ? 0 : parts.front().bytes.size(); }
    /// Nothing but the data, and perhaps a time or an offset.
    bool is_bare() const { return kind.empty(); }
};

/// Whether the first byte, read as decimal digits, counts the rest.
bool starts_with_length(Bytes bytes);

/// `line` has had its punctuation simplified, and is used as scratch space.
void scan_line(std::string& line, const Spelling& spelling, LineScan& scan);

}  // namespace tap485
