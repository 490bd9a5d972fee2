// A table that holds its keys, folded, and so answers a whole lookup in one call. It never changes
// once it is built. lib/engine/folded-keys.ts describes the words; it has no twin, since the
// fallback reads a key no sooner for having it folded.
//
// JavaScript can put anything in those words, so each is checked before use.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace multidict {

class FoldedKeys {
 public:
  static constexpr size_t kHeadWords = 3;
  static constexpr size_t kWordsPerEntry = 4;
  static constexpr size_t kMaxKeyLength = 256;
  // No probe passes over more slots, whatever the keys.
  static constexpr uint32_t kReach = 48;

  // As a position: there is none. As an entry's length: the pair was removed.
  static constexpr uint32_t kNone = 0xFFFFFFFF;
  // As a position: the key is too long, not ASCII, or behind too many others.
  static constexpr uint32_t kUnknown = 0xFFFFFFFE;

  // Empty unless the entries and slots that the head tells of fit in `length` words.
  static std::optional<FoldedKeys> Over(uint32_t* words, size_t length) noexcept;

  // Fills a table that is zeroed but for its head and each entry's length. `keys` are as spelt, end
  // to end. False if a key would be kUnknown, or if there is no room.
  bool Fill(std::u16string_view keys) noexcept;

  // The first position of `key`, ignoring the case of A to Z.
  uint32_t Find(std::u16string_view key) const noexcept;

 private:
  struct Entry {
    uint32_t length;
    uint32_t next;
    uint32_t hash;
    uint32_t offset;
  };

  FoldedKeys() = default;

  // The slot that leads to this folded key, or the free one where it belongs; null beyond reach.
  inline uint32_t* Probe(const uint8_t* key, size_t length, uint32_t hash) const noexcept;

  Entry* entries_;
  uint32_t* slots_;
  uint8_t* text_;
  size_t room_;
  uint32_t count_;
  uint32_t mask_;
  uint32_t seed_;
};

}  // namespace multidict
