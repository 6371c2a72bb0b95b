#pragma once

#include "analyzer/capture/chunk.hpp"

namespace tap485 {

enum class DateForm : std::uint8_t {
    none,
    certain,    ///< The year comes first, or the month has a name
    year_last,  ///< Day and month may be either way round
    seconds,    ///< A bare count, from any origin
};

/// A time as a line of text gives it.
struct Timestamp {
    Extent extent;
    DateForm date_form = DateForm::none;
    int year = 0;
    unsigned first = 0;   ///< The month, where that is certain
    unsigned second = 0;  ///< The day, likewise
    bool dotted = false;
    std::int64_t seconds = 0;  ///< Of the day, less the zone's offset
    std::int64_t nanoseconds = 0;
    std::size_t decimals = 0;
};

/// What a whole file settles and one line cannot.
struct TimeStyle {
    bool day_first = false;
    bool micros_in_nine_digits = false;  ///< socat 1.7.4 writes microseconds as if they were nanoseconds
};

/// The line's first time of day, with its date if one stands before it.
std::optional<Timestamp> find_timestamp(std::string_view line);

/// A decimal number near the line's start that may be a count of seconds.
std::optional<Timestamp> find_seconds(std::string_view line);

/// Nothing if the date does not exist. A time with no zone is taken as written, as if it were UTC.
std::optional<Time> resolve_timestamp(const Timestamp& stamp, TimeStyle style);

}  // namespace tap485
