#include "analyzer/analysis.hpp"

#include <future>

#include "analyzer/bus_sampler.hpp"

namespace tap485 {
namespace {

constexpr double first_pass_share = 0.35;
constexpr std::size_t bytes_between_progress = 1 << 16;

}  // namespace

Analysis::Analysis(Inputs inputs, Settings settings, Progress progress)
    : inputs_(std::move(inputs)),
      settings_(std::move(settings)),
      progress_(std::move(progress)),
      pipeline_(std::make_unique<Pipeline>(settings_, std::nullopt)) {
    pass({}, 0, first_pass_share);
}

void Analysis::run(Diagnoser::Depth depth, RecordSink* sink) {
    const std::vector<Bus> buses = pipeline_->covered_buses();
    pipeline_ = std::make_unique<Pipeline>(settings_, depth, pipeline_->devices().conclude());
    pipeline_->send_settled_to(sink);
    for (const auto& input : inputs_) {
        input->last_pass();
        input->set_position(0);
    }
    pass(buses, first_pass_share, 1 - first_pass_share);
}

Report Analysis::report(Diagnoser::Depth depth, RecordSink* sink) {
    std::vector<SourceFile> files(inputs_.size());
    const auto hash = [&](bool of_pipes) {
        for (std::size_t i = 0; i < files.size(); ++i) {
            const Input& input = *inputs_[i];
            if (input.is_long_pipe() == of_pipes) files[i] = {input.name(), input.size(), input.sha256()};
        }
    };
    auto hashing = std::async(std::launch::async, hash, false);
    run(depth, sink);
    hashing.get();
    hash(true);
    return {*pipeline_, settings_, capture_, std::move(files)};
}

void Analysis::pass(const std::vector<Bus>& known, double share_before, double share) {
    Capture capture(inputs_, settings_.read);
    BusSampler sampler(*pipeline_, capture.info(), settings_.read.line, known);
    std::size_t unreported = 0;
    for (Chunk chunk; capture.next(chunk);) {
        sampler.feed(chunk);
        unreported += chunk.bytes.size() + 1;
        if (unreported < bytes_between_progress) continue;
        unreported = 0;
        tell_progress(share_before, share);
    }
    sampler.flush();
    pipeline_->finish();
    pipeline_->devices().conclude();
    capture_ = capture.info();
}

void Analysis::tell_progress(double share_before, double share) const {
    if (!progress_) return;
    double done = 0;
    double all = 0;
    for (const auto& input : inputs_) {
        if (input->is_long_pipe()) return progress_(std::nullopt);
        done += static_cast<double>(input->position());
        all += static_cast<double>(input->size());
    }
    progress_(share_before + share * std::min(1.0, done / all));
}

}  // namespace tap485
