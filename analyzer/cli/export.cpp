#include "analyzer/cli/commands.hpp"
#include "analyzer/cli/file_job.hpp"
#include "analyzer/output/readings_writer.hpp"
#include "analyzer/output/wireshark_writer.hpp"

namespace tap485::cli {

int run_export(const Arguments& arguments) {
    const auto kind = format_of(arguments, "to", {{".csv", "readings"}, {".pcap", "wireshark"}});
    if (!kind) arguments.misuse("say what to write: --to readings or --to wireshark");
    FileJob job(arguments, arguments.operands);
    if (kind == "readings") {
        using Shape = ReadingsWriter::Shape;
        ReadingsWriter writer(job.output, job.style.language, job.analysis.capture().clock,
                              arguments.has("wide") ? Shape::column_each : Shape::row_each,
                              job.analysis.settings().filter);
        job.run(writer);
        writer.finish();
    } else {
        if (job.output.is_terminal()) arguments.misuse("a pcap is no text for a terminal: add -o FILE");
        WiresharkWriter writer(job.output);
        job.run(writer);
    }
    return job.finish();
}

}  // namespace tap485::cli
