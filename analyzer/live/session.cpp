#include "analyzer/live/session.hpp"

#include "dissectors/strings.hpp"

namespace tap485 {
namespace {

std::string name_of_ports(std::vector<std::string> ports) {
    for (std::string& port : ports) port = port == "-" ? "standard input" : sanitised(port);
    return join(ports, " + ");
}

}  // namespace

LiveSession::LiveSession(const LiveOptions& options, Settings settings, Diagnoser::Depth depth)
    : settings_(std::move(settings)),
      name_(name_of_ports(options.ports)),
      pipeline_(settings_, depth),
      listener_(options, settings_.read.line) {}

bool LiveSession::step(Time patience) {
    Delivery delivery = listener_.take(patience);
    notices_.insert(notices_.end(), delivery.notices.begin(), delivery.notices.end());
    if (delivery.line) {
        const BusInfo bus{
            .line = *delivery.line, .stamper = Stamper::live, .resolution = std::chrono::microseconds{1}};
        framers_.add_bus({bus, estimate_timing({}, bus, settings_.read.line)});
    }
    while (!delivery.chunks.empty()) framers_.feed(delivery.chunks.pop());
    if (delivery.now) {
        framers_.wait_until(*delivery.now);
        pipeline_.wait_until(*delivery.now);
    }
    if (!delivery.ended) return true;
    framers_.finish();
    pipeline_.finish();
    failure_ = delivery.failure;
    return false;
}

void LiveSession::rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
}

Report LiveSession::report() const {
    CaptureInfo info{
        .format = "live", .description = Phrase{"live", "实时监听"}, .clock = Clock::epoch, .utc = true};
    for (const Bus& bus : pipeline_.buses()) info.buses.push_back(bus.info);
    return {pipeline_, settings_, std::move(info), {{.name = name_}}};
}

}  // namespace tap485
