// A key's identity is the key as it is compared. This file folds identities and hashes them.
// Twin: lib/engine/hash.ts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace multidict {

// The 64-bit key of the strong hash.
struct Seed {
  uint32_t k0;
  uint32_t k1;
};

bool IsAscii(std::u16string_view text) noexcept;

// Lowers A to Z in place.
void FoldAscii(char16_t* text, size_t length) noexcept;

// The hash that every table which ignores case starts with.
uint32_t QuickHash(std::u16string_view key, uint32_t seed) noexcept;

// The strong hash: HalfSipHash-1-3, over one byte per character for ASCII and over UTF-16LE
// otherwise.
uint32_t HashIdentity(std::u16string_view identity, Seed seed) noexcept;

}  // namespace multidict
