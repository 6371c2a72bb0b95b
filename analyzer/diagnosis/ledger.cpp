#include "analyzer/diagnosis/ledger.hpp"

namespace tap485 {
namespace {

constexpr std::size_t most_frames = 5;
constexpr std::size_t most_evidence = 2;
constexpr std::size_t most_evidence_in_all = 4000;
constexpr std::size_t occurrence_bins = 64;

}  // namespace

void Tally::merge(const Tally& other) {
    if (other.count == 0) return;
    if (count == 0 || other.first.n < first.n) first = other.first;
    if (other.last.n > last.n) last = other.last;
    count += other.count;
    requests += other.requests;
    sent += other.sent;
    frames.insert(frames.end(), other.frames.begin(), other.frames.end());
    std::sort(frames.begin(), frames.end());
    frames.resize(std::min(frames.size(), most_frames));
    evidence.insert(evidence.end(), other.evidence.begin(), other.evidence.end());
    std::sort(evidence.begin(), evidence.end(), [](const Record& a, const Record& b) { return a.n < b.n; });
    evidence.resize(std::min(evidence.size(), most_evidence));
}

void Ledger::add(const Record& record, Code code) {
    const std::uint32_t bus = record.frame.bus;
    Tally& tally =
        tallies_[{code, record.excused.has(code), bus, record.device != nullptr ? record.device->index + 1 : 0}];
    if (tally.count++ == 0) tally.first = record.mark();
    tally.last = record.mark();
    tally.sent += record.frame.direction == Direction::sent ? 1 : 0;
    tally.requests += record.frame.role == Role::request ? 1 : 0;
    if (tally.frames.size() < most_frames) tally.frames.push_back(record.n);
    if (tally.evidence.size() < most_evidence && evidence_kept_++ < most_evidence_in_all)
        tally.evidence.push_back(record);
    if (code >= Code::retry) return;
    occurrences_.try_emplace({code, bus}, occurrence_bins).first->second.add(record.mark().position, 1);
}

}  // namespace tap485
