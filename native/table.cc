#include "table.h"

#include <algorithm>

#include "simd.h"

namespace multidict {
namespace {

// Keeps a slot's position bits, and every word's index, within 31 bits.
constexpr size_t kMaxCapacity = size_t{1} << 28;

// Far enough ahead to hide a cache miss behind the links in between.
constexpr uint32_t kPrefetchDistance = 16;

}  // namespace

Table::Table(uint32_t* words, uint32_t capacity) noexcept
    : entries_(reinterpret_cast<Entry*>(words)),
      slots_(words + capacity * kWordsPerEntry),
      capacity_(capacity),
      mask_(static_cast<uint32_t>(capacity * kSlotsPerEntry - 1)) {}

std::optional<Table> Table::Over(uint32_t* words, size_t length) noexcept {
  constexpr size_t kWords = kWordsPerEntry + kSlotsPerEntry;
  const size_t capacity = length / kWords;
  if (length % kWords != 0 || capacity == 0 || capacity > kMaxCapacity) return std::nullopt;
  if ((capacity & (capacity - 1)) != 0) return std::nullopt;
  return Table(words, static_cast<uint32_t>(capacity));
}

bool Table::Insert(uint32_t from, uint32_t to, std::u16string_view identities, Seed seed) noexcept {
  if (from > to || to > capacity_) return false;
  for (uint32_t position = from; position < to; position++) {
    Entry& entry = entries_[position];
    if (entry.next == kHole) continue;
    const size_t length = entry.hash;
    if (length > identities.size()) return false;
    entry.hash = HashIdentity({identities.data(), length}, seed);
    identities.remove_prefix(length);
  }
  return identities.empty() && LinkAll(from, to, mask_);
}

bool Table::Rebuild(const Table& source, uint32_t count, bool compact, uint32_t reach) noexcept {
  if (count > source.capacity_) return false;
  uint32_t kept = 0;
  for (uint32_t position = 0; position < count; position++) {
    const Entry entry = source.entries_[position];
    if (compact && entry.next == kHole) continue;
    if (kept == capacity_) return false;
    entries_[kept++] = {entry.hash, entry.next, 0};
  }
  return LinkAll(0, kept, reach);
}

bool Table::LinkAll(uint32_t from, uint32_t to, uint32_t reach) noexcept {
  if (from > to || to > capacity_) return false;
  reach = std::min(reach, mask_);
  for (uint32_t position = from; position < to; position++) {
    if (to - position > kPrefetchDistance) {
      Prefetch(&slots_[entries_[position + kPrefetchDistance].hash & mask_]);
    }
    if (entries_[position].next != kHole && !Link(position, reach)) return false;
  }
  return true;
}

bool Table::Link(uint32_t position, uint32_t reach) noexcept {
  Entry& entry = entries_[position];
  const uint32_t hash = entry.hash;
  for (uint32_t step = 0; step <= reach; step++) {
    uint32_t& slot = slots_[(hash + step) & mask_];
    const uint32_t word = slot;
    if (word == 0) {
      slot = (hash & ~mask_) | (position + 1);
      entry.next = entry.previous = position;
      return true;
    }
    if (((word ^ hash) & ~mask_) != 0) continue;
    const uint32_t head = (word & mask_) - 1;
    if (head >= capacity_) return false;
    if (entries_[head].hash != hash) continue;
    const uint32_t tail = entries_[head].previous;
    if (tail >= capacity_) return false;
    entry.next = head;
    entry.previous = tail;
    entries_[tail].next = entries_[head].previous = position;
    return true;
  }
  return false;
}

}  // namespace multidict
