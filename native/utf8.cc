#include "utf8.h"

#include "simd.h"

namespace multidict {
namespace {

constexpr uint32_t kReplacement = 0xFFFD;

// Reads the character at `at`, which is not ASCII, moving past the bytes that belong to it.
inline uint32_t ReadCodePoint(const uint8_t* bytes, size_t& at, size_t end) noexcept {
  const uint32_t lead = bytes[at++];
  if (lead < 0xC2 || lead > 0xF4) return kReplacement;
  int missing = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  uint32_t point = lead & (0x3Fu >> missing);
  // The second byte's range rules out overlong forms, surrogates and points past U+10FFFF.
  uint32_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  uint32_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (; missing > 0; missing--, low = 0x80, high = 0xBF) {
    if (at == end || bytes[at] < low || bytes[at] > high) return kReplacement;
    point = point << 6 | (bytes[at++] & 0x3F);
  }
  return point;
}

// Copies the ASCII at the start of `bytes`, and returns its length.
template <class V>
size_t WidenAscii(const uint8_t* bytes, size_t length, char16_t* text) noexcept {
  size_t at = 0;
  for (; at + kWidth <= length; at += kWidth) {
    const V chunk = V::Load(bytes + at);
    chunk.StoreWide(text + at);
    const size_t lane = chunk.Within(0x80, 0xFF).First();
    if (lane != kWidth) return at + lane;
  }
  for (; at < length && bytes[at] < 0x80; at++) text[at] = bytes[at];
  return at;
}

}  // namespace

bool IsAscii(std::string_view bytes) noexcept {
  uint8_t seen = 0;
  for (const char byte : bytes) seen |= static_cast<uint8_t>(byte);
  return seen < 0x80;
}

template <class V>
size_t DecodeUtf8(const uint8_t* bytes, size_t length, char16_t* text, uint32_t* offsets,
                  size_t count) noexcept {
  size_t at = 0;
  // Never ahead of `at`, so whatever can be read can be written.
  size_t written = 0;
  for (size_t i = 0;;) {
    const size_t ascii = WidenAscii<V>(bytes + at, length - at, text + written);
    at += ascii;
    written += ascii;
    for (; i < count && offsets[i] <= at; i++) offsets[i] -= static_cast<uint32_t>(at - written);
    if (at == length) return written;
    do {
      uint32_t point = ReadCodePoint(bytes, at, length);
      if (point > 0xFFFF) {
        text[written++] = static_cast<char16_t>(0xD7C0 + (point >> 10));
        point = 0xDC00 | (point & 0x3FF);
      }
      text[written++] = static_cast<char16_t>(point);
    } while (at < length && bytes[at] >= 0x80);
  }
}

template size_t DecodeUtf8<PortableVector>(const uint8_t*, size_t, char16_t*, uint32_t*,
                                           size_t) noexcept;
#if defined(MULTIDICT_SSE2) || defined(MULTIDICT_NEON)
template size_t DecodeUtf8<Vector>(const uint8_t*, size_t, char16_t*, uint32_t*, size_t) noexcept;
#endif

}  // namespace multidict
