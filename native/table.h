// The hashed multi-entry table, in an Int32Array that JavaScript owns. lib/engine/layout.ts
// describes the words. Twin: lib/engine/linking.ts.
//
// JavaScript can put anything in that array, so every position read from it is checked before use
// and every probe is bounded. A function that meets nonsense, or whose probe passes over more
// than `reach` slots, returns false.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "identity.h"

namespace multidict {

// Changes with any word layout or function signature that the wrapper depends on.
constexpr uint32_t kLayoutVersion = 6;

class Table {
 public:
  // In an entry's `next` word: the entry was removed.
  static constexpr uint32_t kHole = 0xFFFFFFFF;
  static constexpr size_t kWordsPerEntry = 3;
  static constexpr size_t kSlotsPerEntry = 2;

  // Empty unless `length` words are a table with a power-of-two capacity.
  static std::optional<Table> Over(uint32_t* words, size_t length) noexcept;

  // Links entries [from, to), whose hashes are written.
  bool LinkAll(uint32_t from, uint32_t to, uint32_t reach) noexcept;

  // Gives the strong hash to, and links, entries [from, to). Each arrives with its key's length in
  // `hash`, or kHole in `next`; `identities` is their folded keys, end to end.
  bool Insert(uint32_t from, uint32_t to, std::u16string_view identities, Seed seed) noexcept;

  // Fills this zeroed table from the first `count` entries of `source`, without hashing again.
  // Growth keeps each entry's position; compaction closes the holes.
  bool Rebuild(const Table& source, uint32_t count, bool compact, uint32_t reach) noexcept;

 private:
  struct Entry {
    uint32_t hash;
    uint32_t next;
    uint32_t previous;
  };

  Table(uint32_t* words, uint32_t capacity) noexcept;

  bool Link(uint32_t position, uint32_t reach) noexcept;

  Entry* entries_;
  uint32_t* slots_;
  uint32_t capacity_;
  uint32_t mask_;
};

}  // namespace multidict
