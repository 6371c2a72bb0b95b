#include "dissectors/profiles/limits.hpp"

namespace tap485 {
namespace {

constexpr Phrase unsupported_function{"the device does not have this function", "设备不支持该功能码"};
constexpr Phrase too_many{"it asks for more registers than the device allows at once",
                          "一次访问的寄存器数量超过设备上限"};
constexpr Phrase fixed_block{"the device can only be read in one fixed block",
                             "设备只允许按固定的起始地址和数量读取"};
constexpr Phrase outside_the_map{"it reaches outside the device's register map", "访问了设备寄存器表之外的地址"};
constexpr Phrase read_only{"it writes to a read-only value", "对只读参数执行了写操作"};
constexpr Phrase outside_the_range{"it writes a value outside the permitted range", "写入值超出允许范围"};

bool is_mapped(const Profile& profile, const Block& block) {
    const Extent wanted = profile.extent_of(block);
    std::size_t covered = wanted.offset;
    for (const ValueSpec& value : profile.values) {
        if (value.table != block.table || value.position > covered) continue;
        // A one-byte value stands for its whole register.
        const std::size_t end = value.position + value.size;
        covered = std::max(covered, holds_registers(block.table) ? end + end % 2 : end);
        if (covered >= wanted.end()) return true;
    }
    return covered >= wanted.end();
}

}  // namespace

const Phrase* violation_of(const Profile& profile, const Message& request, const Readings& written) {
    const auto has = [](const auto& list, const auto& item) {
        return std::find(list.begin(), list.end(), item) != list.end();
    };
    if (!request.function) return nullptr;
    if (!profile.functions.empty() && !has(profile.functions, *request.function)) return &unsupported_function;
    if (request.read && !profile.only_reads.empty() && !has(profile.only_reads, request.read)) return &fixed_block;
    for (const Block& block : {request.read, request.written}) {
        if (!block) continue;
        if (holds_registers(block.table) && block.count > profile.most_registers.value_or(block.count))
            return &too_many;
        // Byte addresses past 0 are our reading of an unclear manual, and no ground for blame.
        const bool unclear = profile.byte_addressed && block.start > 0 && !profile.values_in(block).empty();
        if (profile.complete && !unclear && !is_mapped(profile, block)) return &outside_the_map;
    }
    if (!request.written) return nullptr;
    for (const ValueSpec& value : profile.values_in(request.written)) {
        if (profile.complete && !value.writable) return &read_only;
    }
    for (const Reading& reading : written) {
        const bool no_such_choice = !reading.spec->choices.empty() && reading.choice == nullptr;
        if (reading.out_of_range() || (profile.complete && no_such_choice)) return &outside_the_range;
    }
    return nullptr;
}

}  // namespace tap485
