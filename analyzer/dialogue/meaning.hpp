#pragma once

#include "analyzer/dialogue/record.hpp"

namespace tap485 {

/// What a record does, in a few words: "read phase A, phase B", "start fan", "refuses: ...".
void write_meaning(const Record& record, Language language, TextBuffer& out);
Text meaning_of(const Record& record);

/// The device's own word for its error code, or else the protocol's.
Text refusal_of(const Record& record);

/// What damaged a frame, with the repair or the checksum that it should have had.
Text damage_of(const Record& record);

/// The protocol's fields, then one for each reading.
Fields fields_of(const Record& record);

}  // namespace tap485
