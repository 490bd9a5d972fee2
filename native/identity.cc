#include "identity.h"

#include "half_sip_hash.h"

namespace multidict {
namespace {

// Hashes `text` as kBytes bytes per character.
template <size_t kBytes>
uint32_t HashUnits(std::u16string_view text, Seed seed) noexcept {
  constexpr size_t kPerWord = 4 / kBytes;
  const auto pack = [&](size_t at, size_t count) {
    uint32_t word = 0;
    for (size_t i = 0; i < count; i++) word |= uint32_t{text[at + i]} << (8 * kBytes * i);
    return word;
  };
  HalfSipHash hash(seed.k0, seed.k1);
  size_t at = 0;
  for (; at + kPerWord <= text.size(); at += kPerWord) hash.Absorb(pack(at, kPerWord));
  return hash.Finish(pack(at, text.size() - at), text.size() * kBytes);
}

}  // namespace

// These two loops are branch-free so that the compiler vectorises them.
bool IsAscii(std::u16string_view text) noexcept {
  char16_t seen = 0;
  for (const char16_t unit : text) seen |= unit;
  return seen < 0x80;
}

void FoldAscii(char16_t* text, size_t length) noexcept {
  for (size_t i = 0; i < length; i++) {
    text[i] |= static_cast<char16_t>(text[i] - u'A') < 26 ? 0x20 : 0;
  }
}

uint32_t QuickHash(std::u16string_view key, uint32_t seed) noexcept {
  const auto mix = [](uint32_t hash) {
    hash *= 0x9E3779B1;
    return hash ^ (hash >> 15);
  };
  constexpr uint32_t kFold = 0x200020;
  uint32_t hash = seed ^ static_cast<uint32_t>(key.size());
  size_t at = 0;
  for (; at + 1 < key.size(); at += 2) {
    hash = mix(hash ^ (uint32_t{key[at]} | uint32_t{key[at + 1]} << 16 | kFold));
  }
  if (at < key.size()) hash = mix(hash ^ (uint32_t{key[at]} | kFold));
  return mix(hash);
}

uint32_t HashIdentity(std::u16string_view identity, Seed seed) noexcept {
  return IsAscii(identity) ? HashUnits<1>(identity, seed) : HashUnits<2>(identity, seed);
}

}  // namespace multidict
