#pragma once

#include "analyzer/output/output.hpp"
#include "analyzer/output/style.hpp"
#include "analyzer/pipeline.hpp"

namespace tap485 {

/// The few lines above a decode: format, timing, line settings, and the devices with their evidence.
std::string decode_header(const std::string& name, const CaptureInfo& capture, const Pipeline& survey,
                          const Style& style);

/// One aligned line a record, for people.
class TextWriter final : public RecordSink {
public:
    struct Columns {
        Clock clock = Clock::none;
        std::size_t bus_count = 1;
        std::size_t number_width = 6;
        std::size_t profile_width = 0;
        std::size_t decimals = 3;
        bool response_times = false;
    };
    /// Just wide enough for what a first pass has seen.
    static Columns fit_columns(const Pipeline& survey, Clock clock);

    TextWriter(Output& output, const Style& style, const Columns& columns)
        : output_(output), style_(style), columns_(columns) {}

    void write_titles();
    void take(const Record& record) override;
    /// A live display has shown the request already, and adds this when no reply has come.
    void take_silence(const Record& request);

private:
    std::size_t time_width() const;
    std::size_t address_width() const {
        return columns_.bus_count > 1 ? 4 + std::to_string(columns_.bus_count).size() : 3;
    }
    void write_place(const Record& record);
    void write_clock(Time time);
    void write_device(const Record& record);
    void write_verdict(const Record& record);
    void write_request(const Record& record);
    void write_remarks(const Record& record);
    void write_fields(const Record& record);
    void write_cell(std::size_t width);

    /// Polls repeat, and so do their words.
    struct Poll {
        std::uint64_t fingerprint = 0;
        const Device* device = nullptr;
        const Profile* profile = nullptr;
        std::uint8_t variant = 0;
        std::string meaning;
    };

    std::array<Poll, 61> polls_;
    Output& output_;
    Style style_;
    Columns columns_;
    TextBuffer cell_;
    std::optional<std::chrono::days> day_;
    Time second_ = Time::max();
    std::string second_text_;  ///< Aligned, up to the point
};

}  // namespace tap485
