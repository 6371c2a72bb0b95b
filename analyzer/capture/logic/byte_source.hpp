#pragma once

#include <functional>

#include "analyzer/capture/logic/uart.hpp"

namespace tap485 {

/// Characters from a logic analyser's channels, in about the order of their time.
class ByteSource {
public:
    struct Channel {
        std::string name;
        LineSettings line;
    };

    virtual ~ByteSource() = default;
    virtual bool next(LineByte& byte) = 0;
    virtual Text damage() const = 0;

    std::vector<Channel> channels;  ///< May grow as it reads
    Text description;
    Clock clock = Clock::relative;
    Time origin{};
    Time resolution{};
    std::uint64_t passed_over = 0;
    std::vector<Text> notes;
    std::vector<Text> warnings;

protected:
    /// Adds the channel if it is new.
    std::uint32_t channel_of(std::string_view name);
};

/// Chooses among the channels, and merges those of one conversation.
std::unique_ptr<Reader> read_channels(std::unique_ptr<ByteSource> source, const ReadOptions& options);

/// The levels of up to 64 channels, as bits, from `time` on.
struct Levels {
    double time = 0;
    std::uint64_t bits = 0;
};

/// A digital recording, change by change. The first and the last are its start and end.
class LevelSource {
public:
    virtual ~LevelSource() = default;
    virtual bool next(Levels& levels) = 0;
    virtual Text damage() const = 0;

    std::vector<std::string> names;  ///< By bit; empty for those not recorded
    double sample_time = 0;
};

/// Finds the UARTs in a recording, which is opened twice: to study it, and to decode it.
std::unique_ptr<ByteSource> decode_levels(const std::function<std::unique_ptr<LevelSource>()>& open,
                                          const ReadOptions& options);

}  // namespace tap485
