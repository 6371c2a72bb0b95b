#include "analyzer/diagnosis/rules.hpp"

namespace tap485::rules {
namespace {

class CaptureLoss final : public Rule {
public:
    bool watches_sound_traffic() const override { return true; }

    void observe(Record& record, const Record* /*request*/, const Bus& /*bus*/) override {
        const Frame& frame = record.frame;
        Seen& seen = buses_[frame.bus];
        const bool unreported = frame.loss_before && !seen.after_last;
        if (frame.loss_after || unreported || is_broken_by_loss(frame)) record.anomalies.add(Code::capture_loss);
        seen.after_last = frame.loss_after;
    }

    void conclude(const Overview& overview, Findings& findings) const override {
        for (Finding& finding : overview.by_bus(Code::capture_loss)) {
            finding.severity = Severity::warning;
            word(
                std::move(finding), Phrase{"the recording has lost data", "记录过程中丢失了数据"},
                Phrase{
                    "The recorder or the file lost it, not the bus, so frames cut there count against no device.",
                    "丢失发生在记录设备或文件中而非总线上，因此在该处被截断的帧不计为设备故障。"},
                Phrase{
                    "Record again with no length limit (strace -s 1024, tcpdump -s 0), on a less busy machine and a firm connection.",
                    "重新记录：取消长度限制（strace -s 1024、tcpdump -s 0），使用较空闲的计算机并保证连接可靠。"},
                findings);
        }
    }

private:
    struct Seen {
        bool after_last = false;
    };

    Slots<Seen> buses_;
};

}  // namespace

std::unique_ptr<Rule> capture_loss() { return std::make_unique<CaptureLoss>(); }

}  // namespace tap485::rules
