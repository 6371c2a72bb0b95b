#pragma once

#include "dissectors/profiles/readings.hpp"

namespace tap485 {

/// `possible` profiles are listed and never applied.
enum class Confidence : std::uint8_t { none, possible, likely, certain };

std::string_view name_of(Confidence confidence);
Phrase label_of(Confidence confidence);

struct Candidate {
    const Profile* profile = nullptr;
    Confidence confidence = Confidence::none;
    int score = 0;
    std::uint8_t variant = 0;
    bool alarmed = false;  ///< Read by this profile, the device has reported an alarm or a fault
    std::vector<Text> evidence;
};

/// Which profile a device has, and why.
struct Identity {
    Candidate chosen;
    std::vector<Candidate> candidates;  ///< The others that fit, best first
    bool pinned = false;
};

/// Weighs one device's exchanges against every profile's evidence.
class Identification {
public:
    Identification(const ProfileSet& profiles, std::string_view family);

    /// `request` is null for a reply that is complete in itself.
    /// `sampled` says that exchanges before this one were skipped.
    void observe(const Message* request, const Message& reply, bool sampled);
    Identity conclude() const;
    /// What the exchanges so far have shown, if the device has this profile.
    DeviceMemory memory_of(const Profile* profile) const;

private:
    struct Count {
        std::uint32_t seen = 0;
        std::uint32_t held = 0;
    };

    struct Trial {
        const Profile* profile = nullptr;
        std::vector<Count> evidence;
        Count allowed;  ///< Accepted requests, and those that the profile allows
        Count mapped;   ///< Reads, and those in which it finds values
        DeviceMemory memory;
        bool alarmed = false;
        std::vector<std::vector<double>>
            latest;  ///< For each piece of evidence, its values as last seen; NaN if not
    };

    static Candidate judge(const Trial& trial);

    std::vector<Trial> trials_;
};

}  // namespace tap485
