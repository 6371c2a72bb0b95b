#include "analyzer/cli/commands.hpp"
#include "analyzer/cli/file_job.hpp"
#include "analyzer/output/csv_writer.hpp"
#include "analyzer/output/jsonl_writer.hpp"
#include "analyzer/output/text_writer.hpp"

namespace tap485::cli {

int run_decode(const Arguments& arguments) {
    const auto format = format_of(arguments, "format",
                                  {{".txt", "text"}, {".jsonl", "jsonl"}, {".json", "jsonl"}, {".csv", "csv"}});
    FileJob job(arguments, arguments.operands);
    const CaptureInfo& capture = job.analysis.capture();
    if (format == "jsonl") {
        JsonlWriter writer(job.output, job.style);
        job.run(writer);
    } else if (format == "csv") {
        CsvWriter writer(job.output, job.style.language, capture.clock);
        job.run(writer);
    } else {
        job.output.buffer << decode_header(job.name().in(job.style.language), capture, job.analysis.pipeline(),
                                           job.style);
        TextWriter writer(job.output, job.style, TextWriter::fit_columns(job.analysis.pipeline(), capture.clock));
        writer.write_titles();
        job.run(writer);
    }
    return job.finish();
}

}  // namespace tap485::cli
