#pragma once

#include "analyzer/live/listener.hpp"
#include "analyzer/report.hpp"

namespace tap485 {

/// A live bus through the same pipeline as a file.
class LiveSession {
public:
    LiveSession(const LiveOptions& options, Settings settings, Diagnoser::Depth depth);

    /// Decodes what has arrived, waiting at most `patience` for it. False once listening has ended.
    bool step(Time patience);
    /// Messages about the ports and the line since the last call.
    std::vector<Text> take_notices() { return std::exchange(notices_, {}); }
    /// Throws whatever ended the listening, if that was a failure.
    void rethrow_failure() const;

    Pipeline& pipeline() { return pipeline_; }
    const Settings& settings() const { return settings_; }
    const std::string& name() const { return name_; }
    Report report() const;

private:
    Settings settings_;
    std::string name_;
    Pipeline pipeline_;
    BusFramers framers_{pipeline_};
    std::vector<Text> notices_;
    std::exception_ptr failure_;
    Listener listener_;
};

}  // namespace tap485
