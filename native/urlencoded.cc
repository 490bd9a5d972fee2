#include "urlencoded.h"

#include <algorithm>

#include "simd.h"

namespace multidict {
namespace {

// A word has a bit for each of 64 bytes, of which the last two only complete an escape.
constexpr size_t kWindow = 64;
constexpr size_t kBlock = kWindow - 2;

constexpr uint64_t BitsBelow(size_t bit) noexcept { return (uint64_t{1} << bit) - 1; }

// Where a block's well-formed escapes and its delimiters stand.
struct Marks {
  uint64_t escapes = 0;
  uint64_t ampersands = 0;
  uint64_t equals = 0;
};

template <class V>
Marks FindMarks(const uint8_t* block) noexcept {
  Marks marks;
  uint64_t digits = 0;
  for (size_t at = 0; at < kWindow; at += kWidth) {
    const V chunk = V::Load(block + at);
    marks.escapes |= chunk.Equals('%').Bits() << at;
    marks.ampersands |= chunk.Equals('&').Bits() << at;
    marks.equals |= chunk.Equals('=').Bits() << at;
    digits |= (chunk.Within('0', '9') | chunk.Within('A', 'F') | chunk.Within('a', 'f')).Bits()
              << at;
  }
  marks.escapes &= digits >> 1 & digits >> 2;
  return marks;
}

// Copies whole vectors, at least one, with a space for each `+`. Returns the end of the run.
template <class V>
uint8_t* CopyRun(const uint8_t* from, size_t length, uint8_t* to) noexcept {
  size_t at = 0;
  do {
    V::Load(from + at).Replace('+', ' ').Store(to + at);
  } while ((at += kWidth) < length);
  return to + length;
}

constexpr int HexValue(uint8_t digit) noexcept { return (digit & 0xF) + 9 * (digit >> 6); }

// Unescapes `length` bytes of a block, or a little more to finish an escape. Returns how many.
template <class V>
size_t Unescape(const uint8_t* block, size_t length, uint64_t escapes, uint8_t*& to) noexcept {
  size_t at = 0;
  for (; escapes != 0; escapes &= escapes - 1) {
    const size_t mark = LowestBit(escapes);
    to = CopyRun<V>(block + at, mark - at, to);
    *to++ = static_cast<uint8_t>(HexValue(block[mark + 1]) << 4 | HexValue(block[mark + 2]));
    at = mark + 3;
  }
  if (at >= length) return at;
  to = CopyRun<V>(block + at, length - at, to);
  return length;
}

}  // namespace

template <class V>
Scan SplitQuery(const uint8_t* bytes, size_t length, uint8_t* out, uint32_t* spans,
                size_t max_fields) noexcept {
  size_t fields = 0;
  size_t start = 0;
  size_t key_end = SIZE_MAX;
  uint8_t* to = out;
  for (size_t base = 0;;) {
    // A block is read up to a vector past its end, so near the input's end a copy stands in. An
    // ampersand closes the last field there.
    uint8_t padded[kWindow + kWidth];
    const uint8_t* block = bytes + base;
    const size_t left = length - base;
    if (left < sizeof padded) {
      std::memset(padded, 0, sizeof padded);
      std::copy_n(block, left, padded);
      padded[left] = '&';
      block = padded;
    }

    const auto [escapes, ampersands, equals] = FindMarks<V>(block);
    for (uint64_t bits = (ampersands | equals) & BitsBelow(kBlock); bits != 0; bits &= bits - 1) {
      const size_t mark = LowestBit(bits);
      const size_t offset = (to - out) + mark - 2 * CountBits(escapes & BitsBelow(mark));
      key_end = std::min(key_end, offset);
      if ((ampersands >> mark & 1) == 0) continue;
      if (offset > start) {
        if (fields == max_fields) return {Fault::kTooManyFields, fields, 0};
        uint32_t* span = spans + fields++ * kWordsPerPair;
        span[0] = static_cast<uint32_t>(start);
        span[1] = static_cast<uint32_t>(key_end);
        span[2] = static_cast<uint32_t>(offset);
      }
      start = offset + 1;
      key_end = SIZE_MAX;
    }

    base += Unescape<V>(block, std::min(left, kBlock), escapes, to);
    if (left < kBlock) return {Fault::kNone, fields, static_cast<size_t>(to - out)};
  }
}

template Scan SplitQuery<PortableVector>(const uint8_t*, size_t, uint8_t*, uint32_t*,
                                         size_t) noexcept;
#if defined(MULTIDICT_SSE2) || defined(MULTIDICT_NEON)
template Scan SplitQuery<Vector>(const uint8_t*, size_t, uint8_t*, uint32_t*, size_t) noexcept;
#endif

}  // namespace multidict
