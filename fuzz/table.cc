// The table. An even first byte plays a sequence of batches, growths and compactions, and checks
// the words against a plain list after each. An odd one hands the table garbage, which must only
// not crash it.
#include "table.h"

#include <fuzzer/FuzzedDataProvider.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "check.h"

using namespace multidict;

namespace {

using Words = std::vector<uint32_t>;
// Each position's hash; none for a hole.
using Model = std::vector<std::optional<uint32_t>>;

constexpr size_t kEntry = Table::kWordsPerEntry;
constexpr size_t kWords = kEntry + Table::kSlotsPerEntry;

Table Over(Words& words) { return Table::Over(words.data(), words.size()).value(); }

void CheckWords(const Words& words, const Model& model) {
  std::map<uint32_t, std::vector<uint32_t>> rings;
  for (uint32_t at = 0; at < model.size(); at++) {
    if (model[at]) rings[*model[at]].push_back(at);
    CHECK(model[at].has_value() == (words[at * kEntry + 1] != Table::kHole));
  }
  const size_t capacity = words.size() / kWords;
  const uint32_t* slots = &words[capacity * kEntry];
  const uint32_t mask = static_cast<uint32_t>(capacity * Table::kSlotsPerEntry - 1);
  CHECK(size_t(std::count(slots, slots + mask + 1, 0)) == mask + 1 - rings.size());
  for (const auto& [hash, ring] : rings) {
    const uint32_t wanted = (hash & ~mask) | (ring[0] + 1);
    for (uint32_t at = hash; slots[at & mask] != wanted; at++) CHECK(slots[at & mask] != 0);
    for (size_t i = 0; i < ring.size(); i++) {
      const uint32_t* entry = &words[ring[i] * kEntry];
      CHECK(entry[0] == hash && entry[1] == ring[(i + 1) % ring.size()]);
      CHECK(entry[2] == ring[(i + ring.size() - 1) % ring.size()]);
    }
  }
}

void Rebuild(Words& words, Model& model, size_t room, bool compact) {
  const auto count = static_cast<uint32_t>(model.size());
  if (compact) model.erase(std::remove(model.begin(), model.end(), std::nullopt), model.end());
  size_t capacity = 1;
  while (capacity < model.size() + room) capacity *= 2;
  Words target(capacity * kWords);
  CHECK(Over(target).Rebuild(Over(words), count, compact, UINT32_MAX));
  words = std::move(target);
}

std::u16string ReadKey(FuzzedDataProvider& input) {
  const int shift = input.ConsumeBool() ? 0 : 4;
  std::u16string key;
  for (const uint8_t byte : input.ConsumeRandomLengthString(40)) key += char16_t(byte << shift);
  std::u16string expected = key;
  for (char16_t& unit : expected) unit += unit >= u'A' && unit <= u'Z' ? 0x20 : 0;
  FoldAscii(key.data(), key.size());
  CHECK(key == expected);
  return key;
}

void Play(FuzzedDataProvider& input, Seed seed) {
  Words words(kWords);
  Model model;
  while (input.remaining_bytes() > 0 && model.size() < 256) {
    const size_t count = input.ConsumeIntegralInRange(0, 24);
    if (input.ConsumeBool() || model.size() + count > words.size() / kWords) {
      Rebuild(words, model, count, input.ConsumeBool());
    }
    const auto from = static_cast<uint32_t>(model.size());
    std::u16string keys;
    for (size_t at = from; at < from + count; at++) {
      const bool hole = input.ConsumeIntegralInRange(0, 3) == 3;
      const std::u16string key = hole ? u"" : ReadKey(input);
      words[at * kEntry] = static_cast<uint32_t>(key.size());
      words[at * kEntry + 1] = hole ? Table::kHole : 0;
      keys += key;
      model.push_back(hole ? std::nullopt : std::optional(HashIdentity(key, seed)));
    }
    const auto to = static_cast<uint32_t>(model.size());
    if (input.ConsumeBool()) {
      CHECK(Over(words).Insert(from, to, keys, seed));
    } else {
      for (uint32_t at = from; at < to; at++) words[at * kEntry] = model[at].value_or(0);
      CHECK(Over(words).LinkAll(from, to, UINT32_MAX));
    }
    CheckWords(words, model);
  }
}

void Abuse(FuzzedDataProvider& input, Seed seed) {
  // Small numbers get past the range checks; arbitrary ones test them.
  const auto word = [&] {
    return input.ConsumeBool() ? input.ConsumeIntegral<uint32_t>()
                               : input.ConsumeIntegralInRange<uint32_t>(0, 33);
  };
  const uint32_t from = word(), to = word(), reach = word();
  const bool compact = input.ConsumeBool();
  const std::u16string keys(input.ConsumeIntegralInRange(0, 64), u'k');
  Words first(input.ConsumeIntegralInRange(0, 160)), second(input.ConsumeIntegralInRange(0, 160));
  std::generate(first.begin(), first.end(), word);
  std::generate(second.begin(), second.end(), word);
  auto a = Table::Over(first.data(), first.size());
  auto b = Table::Over(second.data(), second.size());
  if (!a) return;
  a->Insert(from, to, keys, seed);
  a->LinkAll(from, to, reach);
  (b ? *b : *a).Rebuild(*a, to, compact, reach);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  FuzzedDataProvider input(data + 1, size - 1);
  const Seed seed{input.ConsumeIntegral<uint32_t>(), input.ConsumeIntegral<uint32_t>()};
  (data[0] % 2 == 0 ? Play : Abuse)(input, seed);
  return 0;
}
