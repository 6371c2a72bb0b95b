#pragma once

#include "analyzer/capture/reader.hpp"

namespace tap485 {

/// One character as a UART on one channel took it.
struct LineByte {
    double start = 0;  ///< Seconds, or any steady unit if the source has no clock
    std::uint32_t channel = 0;
    Byte value = 0;
    std::uint8_t errors = 0;
};

/// A receiver that samples each bit in its middle, as hardware does.
class Uart {
public:
    Uart(const LineSettings& line, bool level)
        : line_(line), bit_time_(1.0 / line.baud), level_(level != line.inverted) {}

    /// The line has kept its level until `time`. Gives the character that this completes, if any.
    std::optional<LineByte> hold_until(double time);
    void change(double time, bool level);

    /// Edges that fell between two bits' borders, and start bits that did not last.
    std::size_t oddities() const { return oddities_; }

private:
    LineSettings line_;
    double bit_time_;
    bool level_;
    double start_ = 0;
    int bit_ = -1;  ///< The next to sample; -1 while idle
    unsigned bits_ = 0;
    std::size_t oddities_ = 0;
};

/// The start of one channel's signal.
struct Waveform {
    bool first_level = true;
    std::vector<double> edges;
    double start = 0;
    double end = 0;
    double sample_time = 0;
};

struct LineGuess {
    LineSettings line;
    double misfit = 0;  ///< Errors and oddities for each character; near 0 for a true UART signal
    ByteVector bytes;
};

/// Finds the baud rate, character format and polarity under which a waveform makes most sense.
std::optional<LineGuess> guess_line(const Waveform& waveform, const LineOverrides& overrides);

}  // namespace tap485
