#pragma once

#include <deque>
#include <exception>

#include "analyzer/capture/chunk.hpp"
#include "analyzer/capture/input.hpp"

struct pcap;

namespace tap485 {

struct Packet {
    Bytes bytes;
    Time time{};
    std::uint32_t interface = 0;
    int link_type = 0;
    Direction direction = Direction::unknown;
    bool cut_short = false;  ///< By the snapshot length
};

bool is_packet_capture(Bytes head);

/// Packets from pcap and pcapng, through libpcap.
class PacketSource {
public:
    explicit PacketSource(Input& input);
    PacketSource(const PacketSource&) = delete;
    PacketSource& operator=(const PacketSource&) = delete;

    bool next(Packet& packet);
    bool is_pcapng() const { return pcapng_; }
    /// Of the first interface.
    int link_type() const { return link_types_.front(); }
    /// Why the packets ended early; empty if they did not.
    Text damage() const { return damage_; }

private:
    /// What libpcap hides of a pcapng packet.
    struct Origin {
        std::uint32_t interface;
        Direction direction;
    };

    File file_for_libpcap();
    std::size_t supply(std::span<Byte> into);
    [[gnu::noinline, gnu::cold]] void note_end(bool failed);
    void load_block();
    void inspect_block(std::uint32_t type);

    Input& input_;
    std::unique_ptr<Stream> stream_;
    std::FILE* plain_file_ = nullptr;  ///< Where libpcap reads the file itself, past the stream
    ByteVector block_;
    std::size_t served_ = 0;
    bool pcapng_ = false;
    Endian endian_ = Endian::little;
    std::vector<int> link_types_;
    std::uint32_t first_interface_ = 0;  ///< Of the current section
    std::deque<Origin> origins_;
    std::exception_ptr failure_;  ///< Carried across libpcap's C frames
    std::uint64_t count_ = 0;
    Text damage_;
    std::vector<char> buffer_ = std::vector<char>(1 << 16);  ///< Of the FILE that the handle reads
    std::shared_ptr<pcap> handle_;
};

}  // namespace tap485
