#include "folded_keys.h"

#include <cstring>

#include "simd.h"

namespace multidict {
namespace {

// How much is hashed and compared at once.
constexpr size_t kStep = sizeof(uint64_t);

// 2^64 divided by the golden ratio, made odd.
constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;

constexpr size_t Padded(size_t length) noexcept { return (length + kWidth - 1) & ~(kWidth - 1); }

uint64_t Load(const uint8_t* from) noexcept {
  uint64_t word;
  std::memcpy(&word, from, kStep);
  return word;
}

// Writes Padded(key.size()) bytes. False unless the key is ASCII.
inline bool Fold(std::u16string_view key, uint8_t* to) noexcept {
  Vector seen = Vector::Filled(0);
  const auto fold = [&](const char16_t* from) {
    const Vector bytes = Vector::LoadWide(from);
    seen = seen | bytes;
    (bytes | (bytes.Within('A', 'Z') & Vector::Filled(0x20))).Store(to);
    to += kWidth;
  };
  const size_t length = key.size();
  if (length >= kWidth) {
    for (size_t at = 0; at + kWidth < length; at += kWidth) fold(key.data() + at);
    // The last vector repeats some of the one before, rather than pass the end.
    fold(key.data() + length - kWidth);
  } else if (length > 0) {
    char16_t padded[kWidth] = {};
    std::memcpy(padded, key.data(), length * sizeof(char16_t));
    fold(padded);
  }
  return seen.Within(0x80, 0xFF).First() == kWidth;
}

uint32_t Hash(const uint8_t* key, size_t length, uint32_t seed) noexcept {
  // Two lanes, so that neither waits for the other's multiplication.
  uint64_t even = uint64_t{seed} << 32 | length, odd = ~even;
  const auto mix = [](uint64_t word) {
    word *= kMultiplier;
    return word ^ word >> 32;
  };
  for (size_t at = 0; at < length; at += kWidth) {
    even = mix(even ^ Load(key + at));
    odd = mix(odd + Load(key + at + kStep));
  }
  return static_cast<uint32_t>((even + odd * kMultiplier) * kMultiplier >> 32);
}

bool Same(const uint8_t* a, const uint8_t* b, size_t length) noexcept {
  uint64_t difference = 0;
  for (size_t at = 0; at < Padded(length); at += kStep) difference |= Load(a + at) ^ Load(b + at);
  return difference == 0;
}

}  // namespace

std::optional<FoldedKeys> FoldedKeys::Over(uint32_t* words, size_t length) noexcept {
  if (length < kHeadWords || length > UINT32_MAX / sizeof(uint32_t)) return std::nullopt;
  const uint32_t count = words[0], slots = words[1];
  const uint64_t used = kHeadWords + uint64_t{count} * kWordsPerEntry + slots;
  if (slots == 0 || (slots & (slots - 1)) != 0 || used > length) return std::nullopt;
  FoldedKeys table;
  table.entries_ = reinterpret_cast<Entry*>(words + kHeadWords);
  table.slots_ = words + (used - slots);
  table.text_ = reinterpret_cast<uint8_t*>(words + used);
  table.room_ = (length - used) * sizeof(uint32_t);
  table.count_ = count;
  table.mask_ = slots - 1;
  table.seed_ = words[2];
  return table;
}

bool FoldedKeys::Fill(std::u16string_view keys) noexcept {
  size_t offset = 0;
  // From the last, so that each key ends up leading to its first position.
  for (uint32_t position = count_; position-- > 0;) {
    Entry& entry = entries_[position];
    const size_t length = entry.length;
    if (length == kNone) continue;
    if (length > kMaxKeyLength || length > keys.size() || Padded(length) > room_ - offset) {
      return false;
    }
    uint8_t* key = text_ + offset;
    if (!Fold({keys.data() + keys.size() - length, length}, key)) return false;
    keys.remove_suffix(length);
    entry.hash = Hash(key, length, seed_);
    entry.offset = static_cast<uint32_t>(offset);
    offset += Padded(length);
    uint32_t* slot = Probe(key, length, entry.hash);
    if (slot == nullptr) return false;
    entry.next = *slot - 1;
    *slot = position + 1;
  }
  return keys.empty();
}

uint32_t FoldedKeys::Find(std::u16string_view key) const noexcept {
  uint8_t folded[kMaxKeyLength];
  if (key.size() > kMaxKeyLength || !Fold(key, folded)) return kUnknown;
  const uint32_t* slot = Probe(folded, key.size(), Hash(folded, key.size(), seed_));
  return slot == nullptr ? kUnknown : *slot - 1;
}

uint32_t* FoldedKeys::Probe(const uint8_t* key, size_t length, uint32_t hash) const noexcept {
  for (uint32_t step = 0; step <= kReach; step++) {
    uint32_t* slot = &slots_[(hash + step) & mask_];
    const uint32_t word = *slot;
    if (word == 0) return slot;
    if (word > count_) return nullptr;
    const Entry entry = entries_[word - 1];
    if (entry.hash != hash || entry.length != length) continue;
    if (entry.offset > room_ || Padded(length) > room_ - entry.offset) return nullptr;
    if (Same(text_ + entry.offset, key, length)) return slot;
  }
  return nullptr;
}

}  // namespace multidict
