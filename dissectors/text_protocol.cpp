#include "dissectors/text_protocol.hpp"

namespace tap485 {
namespace {

constexpr std::size_t checksum_digits = 2;
constexpr std::size_t shortest_inner = 6;

}  // namespace

void TextProtocol::find_regular(Bytes ahead, Shapes& found) const {
    if (ahead.empty() || ahead[0] != static_cast<Byte>(traits.opening[0])) return;
    ahead = slice(ahead, 0, longest_frame);
    std::size_t end = 1;
    while (end < ahead.size() && allows(ahead[end], end - 1)) ++end;
    if (end - 1 < shortest_inner || !as_text(ahead).substr(end).starts_with(traits.closing)) return;
    if (auto shape = verify(ahead.subspan(1, end - 1))) {
        shape->protocol = this;
        shape->length = static_cast<std::uint16_t>(end + traits.closing.size());
        found.add(*shape);
    }
}

void TextProtocol::likely_lengths(Bytes ahead, const Request* /*pending*/, Lengths& lengths) const {
    constexpr int tolerated = 3;
    ahead = slice(ahead, 0, longest_frame);
    int foreign = 0;
    for (std::size_t at = 1; at < ahead.size() && foreign <= tolerated; ++at) {
        if (allows(ahead[at], at - 1)) continue;
        // Where the digits go on, the odd character is damage and no end.
        const Bytes after = slice(ahead, at + 1, 4);
        const bool goes_on = after.size() == 4 && std::all_of(after.begin(), after.end(), [&](Byte next) {
                                 return allows(next, shortest_inner);
                             });
        if (at >= shortest_inner && (!goes_on || ahead[at] == static_cast<Byte>(traits.closing[0]))) {
            lengths.add_once(at + traits.closing.size());
            lengths.add_once(at);
            if (ahead[at] == static_cast<Byte>(traits.closing[0])) return;
        }
        ++foreign;
    }
}

Resemblance TextProtocol::resemble(Bytes bytes, const Surroundings& around) const {
    if (bytes.size() < 4) return {};
    const bool opens = as_text(bytes).starts_with(traits.opening);
    const bool closes = as_text(bytes).ends_with(traits.closing);
    // Other text protocols end their lines alike, so the start mark or the bus must vouch for this one.
    if (!opens && (!around.protocol_seen() || (!closes && !around.delimited))) return {};
    const Bytes inner = inner_of(bytes, !closes);
    const std::size_t foreign = foreign_characters(inner);
    if (foreign > 1 + std::min<std::size_t>(3, inner.size() / 5)) return {};

    const bool awaited = around.pending != nullptr && around.pending->protocol == this;
    int score = -10 + (opens ? 5 : 0) + (closes ? 7 : 0) - 3 * static_cast<int>(foreign);
    score += static_cast<int>(std::min<std::size_t>(inner.size(), 14));
    // Else two halves, with a mark each, would outscore the whole.
    if (opens && closes && around.protocol_seen()) score += 12;
    score += (awaited ? 6 : 0) + (around.delimited ? 3 : 0) + (around.alone ? 6 : 0);
    if (!closes && !around.protocol_seen() && !around.alone) score -= 12;
    const auto mended = mend(bytes);
    if (mended) score += 12;
    Role role = likely_role(mended ? inner_of(mended->mended) : inner);
    if (awaited && !mended) role = Role::response;
    return {score, role};
}

Damage TextProtocol::explain(Bytes frame, Role /*role*/, const Surroundings& /*around*/) const {
    if (auto mended = mend(frame)) return *mended;
    const bool opens = as_text(frame).starts_with(traits.opening);
    const bool closes = as_text(frame).ends_with(traits.closing);
    if (opens && !closes && foreign_characters(inner_of(frame, true)) == 0) return {.kind = DamageKind::truncated};
    return {.kind = closes && !opens ? DamageKind::head_lost : DamageKind::other};
}

std::optional<Damage> TextProtocol::mend(Bytes frame) const {
    ByteVector trial;
    for (std::size_t missing = 1; missing <= traits.closing.size(); ++missing) {
        trial.assign(frame.begin(), frame.end());
        append(trial, as_bytes(traits.closing).last(missing));
        if (is_intact(trial)) return Damage{DamageKind::truncated, 0, static_cast<std::uint16_t>(missing), trial};
    }
    trial.assign(traits.opening.begin(), traits.opening.end());
    append(trial, frame);
    if (is_intact(trial)) return Damage{DamageKind::head_lost, 0, 1, trial};

    // A sum cannot say where a bit flipped. Only a character that does not belong gives the place away.
    if (frame.size() <= traits.closing.size()) return std::nullopt;
    const std::size_t tail = frame.size() - traits.closing.size();
    const auto belongs = [&](std::size_t at) {
        if (at == 0) return frame[0] == static_cast<Byte>(traits.opening[0]);
        return at < tail ? allows(frame[at], at - 1) : frame[at] == static_cast<Byte>(traits.closing[at - tail]);
    };
    std::size_t at = 0;
    while (at < frame.size() && belongs(at)) ++at;
    for (std::uint16_t bit = 0; bit < 8 && at < frame.size(); ++bit) {
        trial.assign(frame.begin(), frame.end());
        trial[at] ^= static_cast<Byte>(1U << bit);
        if (is_intact(trial)) return Damage{DamageKind::bit_error, static_cast<std::uint16_t>(at), bit, trial};
    }
    return std::nullopt;
}

bool TextProtocol::is_intact(Bytes frame) const {
    Shapes shapes;
    find_regular(frame, shapes);
    return !shapes.empty() && shapes[0].length == frame.size();
}

std::size_t TextProtocol::foreign_characters(Bytes inner) const {
    std::size_t count = 0;
    for (std::size_t at = 0; at < inner.size(); ++at) count += allows(inner[at], at) ? 0 : 1;
    return count;
}

Bytes TextProtocol::inner_of(Bytes frame, bool cut) const {
    const Bytes rest = slice(frame, 1);
    return cut ? rest : rest.first(rest.size() - std::min(rest.size(), traits.closing.size()));
}

Fields TextProtocol::enclose(Bytes frame, bool cut, Fields content) const {
    const auto field = [&](Text label, Extent extent, FieldKind kind) {
        const Bytes bytes = slice(frame, extent.offset, extent.size);
        const bool readable = std::all_of(bytes.begin(), bytes.end(), is_printable);
        return Field{std::move(label), verbatim(readable ? to_printable(bytes) : to_hex(bytes, " ")), extent, kind};
    };
    const std::size_t content_end = content.empty() ? 1 : content.back().extent.end();
    content.insert(content.begin(), field(Phrase{"start mark", "起始符"}, {0, 1}, FieldKind::framing));
    const bool has_tail = !cut && frame.size() >= content_end + checksum_digits + traits.closing.size();
    const std::size_t tail = frame.size() - (has_tail ? checksum_digits + traits.closing.size() : 0);
    if (tail > content_end) {
        content.push_back(
            field(Phrase{"unreadable", "无法识别"}, {content_end, tail - content_end}, FieldKind::data));
    }
    if (has_tail) {
        content.push_back(
            field(verbatim(std::string(traits.checksum)), {tail, checksum_digits}, FieldKind::checksum));
        content.push_back(field(Phrase{"end mark", "结束符"}, {tail + checksum_digits, traits.closing.size()},
                                FieldKind::framing));
    }
    return content;
}

}  // namespace tap485
