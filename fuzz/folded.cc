// The table of folded keys. After an even first byte, the rest is keys, each ended by a 0, and
// every lookup is held against a plain list. After an odd one it is the table's own words, and
// garbage must only not crash it.
#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "check.h"
#include "folded_keys.h"
#include "simd.h"

using namespace multidict;

namespace {

using Words = std::vector<uint32_t>;

std::u16string Lowered(std::u16string key) {
  for (char16_t& unit : key) unit += unit >= u'A' && unit <= u'Z' ? 0x20 : 0;
  return key;
}

bool Fits(std::u16string_view key) {
  return key.size() <= FoldedKeys::kMaxKeyLength &&
         std::all_of(key.begin(), key.end(), [](char16_t unit) { return unit < 0x80; });
}

void Play(const uint8_t* data, size_t size, uint8_t choice) {
  std::vector<std::u16string> keys(1);
  for (size_t i = 0; i < size; i++) {
    // A high byte stands for a unit of each range that narrowing could confuse with ASCII.
    const int unit = data[i] < 0xA0   ? data[i]
                     : data[i] < 0xD0 ? data[i] + 0xA1
                                      : data[i] << 8 | 'a';
    if (data[i] == 0)
      keys.emplace_back();
    else
      keys.back() += static_cast<char16_t>(unit);
  }
  // The keys that do not fit are only asked for, and stand as holes.
  const auto count = static_cast<uint32_t>(keys.size());
  uint32_t slots = 1;
  while (slots <= count) slots *= 2;
  size_t room = 0;
  std::u16string joined;
  Words words = {count, slots, choice};
  for (const auto& key : keys) {
    words.insert(words.end(), {Fits(key) ? uint32_t(key.size()) : FoldedKeys::kNone, 0, 0, 0});
    if (Fits(key)) joined += key, room += (key.size() + kWidth - 1) / kWidth * kWidth;
  }
  words.resize(words.size() + slots + room / sizeof(uint32_t));
  words.shrink_to_fit();
  auto table = FoldedKeys::Over(words.data(), words.size()).value();
  if (!table.Fill(joined)) {
    CHECK(count > FoldedKeys::kReach);
    return;
  }
  const auto position = [&](const std::u16string& key, uint32_t from) {
    while (from < count && Lowered(keys[from]) != Lowered(key)) from++;
    return from < count ? from : FoldedKeys::kNone;
  };
  for (uint32_t at = 0; at < count; at++) {
    for (const auto& asked : {keys[at], Lowered(keys[at]), keys[at] + u'\0', u'@' + keys[at]}) {
      const std::vector<char16_t> exact(asked.begin(), asked.end());
      const uint32_t found = table.Find({exact.data(), exact.size()});
      if (found == FoldedKeys::kUnknown)
        CHECK(!Fits(asked) || count > FoldedKeys::kReach);
      else
        CHECK(Fits(asked) && found == position(asked, 0));
    }
    const uint32_t next = words[FoldedKeys::kHeadWords + at * FoldedKeys::kWordsPerEntry + 1];
    CHECK(!Fits(keys[at]) || next == position(keys[at], at + 1));
  }
}

void Abuse(const uint8_t* data, size_t size, uint8_t choice) {
  // Small numbers get past the range checks; the others test them.
  Words words(data, data + size);
  for (uint32_t& word : words) word = word < 0xC0 ? word : word * 0x01010101;
  auto table = FoldedKeys::Over(words.data(), words.size());
  if (!table) return;
  const std::u16string key(choice / 2, u'k');
  table->Find(key);
  table->Fill(key);
  // What was filled in is then damaged.
  if (size > FoldedKeys::kHeadWords) words[data[size - 1] % size] = data[size - 2] * 0x00810001u;
  table->Find(key);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  (data[0] % 2 == 0 ? Play : Abuse)(data + 1, size - 1, data[0]);

  // Keys straight from the input, so that a read past their end meets the page boundary.
  if (reinterpret_cast<uintptr_t>(data) % alignof(char16_t) != 0) return 0;
  const std::u16string_view units(reinterpret_cast<const char16_t*>(data), size / 2);
  uint32_t empty[] = {0, 1, 0, 0};
  const uint32_t found = FoldedKeys::Over(empty, std::size(empty))->Find(units);
  CHECK(found == (Fits(units) ? FoldedKeys::kNone : FoldedKeys::kUnknown));
  return 0;
}
