#include "analyzer/diagnosis/series.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace tap485 {
namespace {

constexpr std::size_t most_exact = 256;
/// Each doubling is split into 2^6 buckets.
constexpr int precision = 6;

void merge(Series::Bin& into, const Series::Bin& bin) {
    if (bin.count == 0) return;
    into.least = into.count == 0 ? bin.least : std::min(into.least, bin.least);
    into.most = into.count == 0 ? bin.most : std::max(into.most, bin.most);
    into.count += bin.count;
    into.sum += bin.sum;
}

std::size_t bucket_of(std::uint64_t value) {
    const auto shift = static_cast<std::size_t>(std::bit_width(value | 1U << precision)) - precision - 1;
    return (shift << precision) + (value >> shift);
}

std::int64_t middle_of(std::size_t bucket) {
    const std::size_t shift = std::max<std::size_t>(bucket >> precision, 1) - 1;
    return static_cast<std::int64_t>(((bucket - (shift << precision)) << shift) + (std::size_t{1} << shift) / 2);
}

}  // namespace

void Series::start_at(std::int64_t position) {
    if (!started_) origin_ = position;
    started_ = true;
}

void Series::add(std::int64_t position, double value) {
    start_at(position);
    const auto distance = static_cast<std::size_t>(std::max<std::int64_t>(position - origin_, 0));
    while (distance >> shift_ >= most_bins_) widen();
    if (distance >> shift_ >= bins_.size()) bins_.resize((distance >> shift_) + 1);
    Bin& bin = bins_[distance >> shift_];
    if (bin.count++ == 0) bin.least = bin.most = value;
    bin.least = std::min(bin.least, value);
    bin.most = std::max(bin.most, value);
    bin.sum += value;
}

void Series::widen() {
    ++shift_;
    for (std::size_t i = 1; i < bins_.size(); ++i) {
        const Bin bin = bins_[i];
        bins_[i] = {};
        merge(bins_[i / 2], bin);
    }
    bins_.resize((bins_.size() + 1) / 2);
}

void Distribution::add(std::int64_t value) {
    value = std::max<std::int64_t>(value, 0);
    ++count_;
    least_ = std::min(least_, value);
    most_ = std::max(most_, value);
    const std::size_t place = bucket_of(static_cast<std::uint64_t>(value)) - first_bucket_;
    place < buckets_.size() ? void(++buckets_[place]) : make_room_for(value);
}

void Distribution::make_room_for(std::int64_t value) {
    if (count_ <= most_exact) return exact_.push_back(value);
    for (const std::int64_t early : std::exchange(exact_, {})) count_in_bucket(early);
    count_in_bucket(value);
}

void Distribution::count_in_bucket(std::int64_t value) {
    const std::size_t bucket = bucket_of(static_cast<std::uint64_t>(value));
    if (buckets_.empty()) first_bucket_ = bucket;
    if (bucket < first_bucket_) {
        buckets_.insert(buckets_.begin(), first_bucket_ - bucket, 0);
        first_bucket_ = bucket;
    }
    if (bucket - first_bucket_ >= buckets_.size()) buckets_.resize(bucket - first_bucket_ + 1);
    ++buckets_[bucket - first_bucket_];
}

std::int64_t Distribution::quantile(double share) const {
    if (count_ == 0) return 0;
    const auto rank =
        std::max<std::uint64_t>(1, static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(count_))));
    if (!exact_.empty()) {
        std::vector<std::int64_t> sorted = exact_;
        std::sort(sorted.begin(), sorted.end());
        return sorted[rank - 1];
    }
    std::uint64_t seen = 0;
    for (std::size_t i = 0; i < buckets_.size(); ++i) {
        seen += buckets_[i];
        if (seen >= rank) return std::clamp(middle_of(first_bucket_ + i), least_, most_);
    }
    return most_;
}

}  // namespace tap485
