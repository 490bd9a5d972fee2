#include "urlencoded.h"

#include <array>

#include "simd.h"

namespace multidict {
namespace {

constexpr char16_t kReplacement = 0xFFFD;
constexpr size_t kUnset = SIZE_MAX;

constexpr std::array<int8_t, 256> kHex = [] {
  std::array<int8_t, 256> table{};
  for (int8_t& value : table) value = -1;
  for (int8_t i = 0; i < 10; i++) table['0' + i] = i;
  for (int8_t i = 0; i < 6; i++) table['a' + i] = table['A' + i] = static_cast<int8_t>(10 + i);
  return table;
}();

struct Byte {
  uint32_t value;
  size_t width;
};

// The byte at `at`, unescaped if a well-formed escape starts there.
inline Byte Unescape(const uint8_t* bytes, size_t at, size_t length) noexcept {
  const uint8_t byte = bytes[at];
  if (byte == '%' && at + 2 < length) {
    const int high = kHex[bytes[at + 1]];
    const int low = kHex[bytes[at + 2]];
    if ((high | low) >= 0) return {static_cast<uint32_t>(high << 4 | low), 3};
  }
  return {byte, 1};
}

// Completes the character that `lead` begins, moving `at` past the bytes that belong to it:
// https://encoding.spec.whatwg.org/#utf-8-decoder
inline uint32_t ReadCodePoint(uint32_t lead, const uint8_t* bytes, size_t& at,
                              size_t length) noexcept {
  if (lead < 0xC2 || lead > 0xF4) return kReplacement;
  int missing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  uint32_t point = lead & (0x3Fu >> missing);
  // The second byte's range rules out overlong forms, surrogates and points past U+10FFFF.
  uint32_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  uint32_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (; missing > 0; missing--, low = 0x80, high = 0xBF) {
    if (at == length) return kReplacement;
    const Byte next = Unescape(bytes, at, length);
    if (next.value < low || next.value > high) return kReplacement;
    point = point << 6 | (next.value & 0x3F);
    at += next.width;
  }
  return point;
}

}  // namespace

template <class V>
Scan DecodeQuery(const uint8_t* bytes, size_t length, bool utf8, char16_t* text, uint32_t* ends,
                 size_t max_fields) noexcept {
  size_t fields = 0;
  size_t field_start = 0;
  size_t key_end = kUnset;
  size_t written = 0;
  size_t at = 0;
  for (;;) {
    // No step writes more units than it reads bytes, so a whole vector fits wherever one was read.
    while (at + kWidth <= length) {
      const V chunk = V::Load(bytes + at);
      chunk.StoreWide(text + written);
      const size_t plain = (chunk.Within('%', '&') | chunk.Equals('+') | chunk.Equals('=') |
                            chunk.Within(0x80, 0xFF))
                               .First();
      at += plain;
      written += plain;
      if (plain != kWidth) break;
    }

    if (at == length || bytes[at] == '&') {
      if (at > field_start) {
        if (fields == max_fields) return {Fault::kTooManyFields, fields, field_start};
        uint32_t* pair = ends + fields++ * kWordsPerPair;
        pair[0] = static_cast<uint32_t>(key_end == kUnset ? written : key_end);
        pair[1] = static_cast<uint32_t>(written);
      }
      if (at == length) return {Fault::kNone, fields, written};
      field_start = ++at;
      key_end = kUnset;
    } else if (bytes[at] == '=' && key_end == kUnset) {
      key_end = written;
      at++;
    } else if (bytes[at] == '+') {
      text[written++] = u' ';
      at++;
    } else {
      const Byte byte = Unescape(bytes, at, length);
      at += byte.width;
      uint32_t point = byte.value;
      if (point >= 0x80 && utf8) point = ReadCodePoint(point, bytes, at, length);
      if (point > 0xFFFF) {
        text[written++] = static_cast<char16_t>(0xD7C0 + (point >> 10));
        point = 0xDC00 | (point & 0x3FF);
      }
      text[written++] = static_cast<char16_t>(point);
    }
  }
}

template Scan DecodeQuery<PortableVector>(const uint8_t*, size_t, bool, char16_t*, uint32_t*,
                                          size_t) noexcept;
#if defined(MULTIDICT_SSE2) || defined(MULTIDICT_NEON)
template Scan DecodeQuery<Vector>(const uint8_t*, size_t, bool, char16_t*, uint32_t*,
                                  size_t) noexcept;
#endif

}  // namespace multidict
