#include "analyzer/diagnosis/inversion.hpp"

#include <bitset>

#include "dissectors/modbus/body.hpp"
#include "dissectors/modbus/checksum.hpp"
#include "dissectors/modbus/functions.hpp"

namespace tap485 {
namespace {

constexpr std::size_t character_bits = 10;
constexpr std::size_t body_size = 6;
constexpr std::size_t body_bits = body_size * character_bits;

/// The line as it was sent, as far as it has been worked out.
struct Guess {
    std::bitset<128> levels;
    std::size_t known = 0;
    std::size_t heard = 0;  ///< Bytes accounted for

    /// False if the level cannot stand here in a request of functions 1 to 7.
    bool push(bool level) {
        const std::size_t bit = known % character_bits;
        const bool in_function = known / character_bits == 1 && bit >= 4 && bit <= 8;
        levels[known++] = level;
        return bit == 9 ? level : !(level && (bit == 0 || in_function));
    }

    ByteVector body() const {
        ByteVector bytes(body_size);
        for (std::size_t i = 0; i < 8 * body_size; ++i)
            bytes[i / 8] |= levels[i / 8 * character_bits + 1 + i % 8] ? 1 << i % 8 : 0;
        return bytes;
    }
};

/// The receiver starts at a rise of the true line. Before it lie unseen ones, then at least one zero.
void extend(const Guess& guess, Byte heard, std::vector<Guess>& into) {
    for (Guess high = guess; high.known < guess.known + character_bits;) {
        for (Guess low = high; low.push(false);) {
            Guess next = low;
            bool fits = next.push(true);
            for (int bit = 0; bit < 8; ++bit) fits = next.push((heard >> bit & 1) == 0) && fits;
            ++next.heard;
            if (fits) into.push_back(next);
        }
        if (!high.push(true)) return;
    }
}

}  // namespace

ByteVector heard_inverted(Bytes sent) {
    const auto level = [&](std::size_t at) {
        const std::size_t bit = at % character_bits;
        if (at >= sent.size() * character_bits || bit == 9) return true;
        return bit > 0 && (sent[at / character_bits] >> (bit - 1) & 1) != 0;
    };
    ByteVector heard;
    for (std::size_t at = 1; at < sent.size() * character_bits; ++at) {
        if (level(at - 1) || !level(at)) continue;
        Byte byte = 0;
        for (std::size_t bit = 0; bit < 8; ++bit) byte |= level(at + 1 + bit) ? 0 : 1 << bit;
        heard.push_back(byte);
        at += character_bits - 1;
    }
    return heard;
}

std::optional<ByteVector> request_behind_inversion(Bytes heard) {
    std::vector<Guess> guesses(1);
    for (int budget = 4000; !guesses.empty() && budget > 0; --budget) {
        const Guess guess = guesses.back();
        guesses.pop_back();
        if (guess.known < body_bits - 1) {
            if (guess.heard < heard.size()) extend(guess, heard[guess.heard], guesses);
            continue;
        }
        const ByteVector body = guess.body();
        const bool reads = body[1] >= modbus::read_coils && body[1] <= modbus::read_input_registers;
        if (!reads || body[0] == 0 || modbus::flaw_of(body, Role::request) != nullptr) continue;
        ByteVector request = modbus::with_crc(body);
        const ByteVector due = heard_inverted(request);
        // The last byte runs on past the frame, into whatever the idle line does.
        const bool agrees =
            heard.size() >= due.size() && same_bytes(heard.first(due.size() - 1), slice(due, 0, due.size() - 1));
        if (agrees && ((heard[due.size() - 1] ^ due.back()) & 0x0F) == 0) return request;
    }
    return std::nullopt;
}

}  // namespace tap485
