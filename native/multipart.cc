#include "multipart.h"

#include <cstring>

#include "simd.h"
#include "utf8.h"

namespace multidict {
namespace {

constexpr size_t kNone = std::string_view::npos;
constexpr std::string_view kBeforeName = "\r\nContent-Disposition: form-data; name=\"";
constexpr std::string_view kAfterName = "\"\r\n\r\n";

// Four vectors a step, so that one branch serves a cache line.
constexpr size_t kStep = 4 * kWidth;

bool HasAt(std::string_view bytes, size_t at, std::string_view text) noexcept {
  return bytes.size() - at >= text.size() &&
         std::memcmp(bytes.data() + at, text.data(), text.size()) == 0;
}

// A marker holds no line end, so the comparisons of different lines never overlap.
bool FollowsLineEnd(std::string_view bytes, size_t at, std::string_view marker) noexcept {
  return (bytes[at] == '\n' || bytes[at] == '\r') && HasAt(bytes, at + 1, marker);
}

// The start of the first marker after a line end that stands at `at` or later.
template <class V>
size_t FindMarker(std::string_view bytes, size_t at, std::string_view marker) noexcept {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  const auto last = static_cast<uint8_t>(marker.back());
  // A candidate has a line end, and the marker's last byte in its place after that.
  const auto candidates = [&](size_t base) {
    return V::Load(data + base).Within('\n', '\r') &
           V::Load(data + base + marker.size()).Equals(last);
  };
  for (; at + marker.size() + kStep <= bytes.size(); at += kStep) {
    const V a = candidates(at), b = candidates(at + kWidth);
    const V c = candidates(at + 2 * kWidth), d = candidates(at + 3 * kWidth);
    if ((a | b | c | d).First() == kWidth) continue;
    uint64_t bits = a.Bits() | b.Bits() << 16 | c.Bits() << 32 | d.Bits() << 48;
    for (; bits != 0; bits &= bits - 1) {
      const size_t line_end = at + LowestBit(bits);
      if (FollowsLineEnd(bytes, line_end, marker)) return line_end + 1;
    }
  }
  for (; at + marker.size() < bytes.size(); at++) {
    if (FollowsLineEnd(bytes, at, marker)) return at + 1;
  }
  return kNone;
}

// Where the name ends in a head that is a Content-Disposition with a name alone, as browsers write
// it, or else 0. A name with an escape, or that may be a MIME word, is left to TypeScript.
size_t PlainNameEnd(std::string_view bytes, size_t at) noexcept {
  if (!HasAt(bytes, at, kBeforeName)) return 0;
  at += kBeforeName.size();
  if (HasAt(bytes, at, "=")) return 0;
  for (; at < bytes.size(); at++) {
    const auto byte = static_cast<uint8_t>(bytes[at]);
    if (byte < 0x20 || byte == '"' || byte == '%') break;
  }
  return HasAt(bytes, at, kAfterName) ? at : 0;
}

}  // namespace

template <class V>
size_t ScanParts(std::string_view bytes, size_t from, bool line_start, std::string_view marker,
                 uint32_t* words, size_t max_markers) noexcept {
  size_t count = 0;
  // Where the name of the plain field before this marker starts.
  size_t field = kNone;
  size_t at = line_start && HasAt(bytes, from, marker) ? from : FindMarker<V>(bytes, from, marker);
  for (; at != kNone && count < max_markers; count++, words += kWordsPerMarker) {
    if (field < at) words[-1] = !IsAscii({bytes.data() + field, at - field});
    const size_t end = at + marker.size();
    const size_t name_end = PlainNameEnd(bytes, end);
    words[0] = static_cast<uint32_t>(at);
    words[1] = static_cast<uint32_t>(name_end);
    words[2] = 0;
    field = name_end == 0 ? kNone : end + kBeforeName.size();
    at = FindMarker<V>(bytes, end, marker);
  }
  return count;
}

template size_t ScanParts<PortableVector>(std::string_view, size_t, bool, std::string_view,
                                          uint32_t*, size_t) noexcept;
#if defined(MULTIDICT_SSE2) || defined(MULTIDICT_NEON)
template size_t ScanParts<Vector>(std::string_view, size_t, bool, std::string_view, uint32_t*,
                                  size_t) noexcept;
#endif

}  // namespace multidict
