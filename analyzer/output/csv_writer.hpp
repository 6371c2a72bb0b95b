#pragma once

#include "analyzer/dialogue/record.hpp"
#include "analyzer/output/output.hpp"

namespace tap485 {

/// The cells that every kind of row starts with, each followed by a comma.
void write_csv_place(const Record& record, Clock clock, TextBuffer& out);
inline constexpr std::string_view csv_place_titles = "n,time,seconds,bus,";

/// One row a record.
class CsvWriter final : public RecordSink {
public:
    CsvWriter(Output& output, Language language, Clock clock);

    void take(const Record& record) override;

private:
    Output& output_;
    Language language_;
    Clock clock_;
    TextBuffer cell_;
};

}  // namespace tap485
