#include "header_block.h"

#include <array>
#include <string_view>

#include "simd.h"

namespace multidict {
namespace {

// https://www.rfc-editor.org/rfc/rfc9110#section-5.6.2
constexpr std::array<bool, 256> kToken = [] {
  std::array<bool, 256> table{};
  for (const char mark : std::string_view("!#$%&'*+-.^_`|~0123456789")) table[mark] = true;
  for (int letter = 'a'; letter <= 'z'; letter++) table[letter] = table[letter - 0x20] = true;
  return table;
}();

constexpr bool IsBlank(uint8_t byte) noexcept { return byte == ' ' || byte == '\t'; }
constexpr bool IsControl(uint8_t byte) noexcept { return byte < 0x20 || byte == 0x7F; }

template <class V>
size_t SkipToken(const uint8_t* bytes, size_t at, size_t length) noexcept {
  // Vectors skip letters and hyphens; the table judges the rarer characters.
  for (; at + kWidth <= length; at += kWidth) {
    const V chunk = V::Load(bytes + at);
    const size_t lane = (chunk.Within(0, '-' - 1) | chunk.Within('-' + 1, 'A' - 1) |
                         chunk.Within('Z' + 1, 'a' - 1) | chunk.Within('z' + 1, 0xFF))
                            .First();
    if (lane == kWidth) continue;
    at += lane;
    break;
  }
  while (at < length && kToken[bytes[at]]) at++;
  return at;
}

template <class V>
size_t FindControl(const uint8_t* bytes, size_t at, size_t length) noexcept {
  for (; at + kWidth <= length; at += kWidth) {
    const V chunk = V::Load(bytes + at);
    const size_t lane = (chunk.Within(0, 0x1F) | chunk.Equals(0x7F)).First();
    if (lane != kWidth) return at + lane;
  }
  while (at < length && !IsControl(bytes[at])) at++;
  return at;
}

// The length of the line ending at `at`, or 0 if there is none.
size_t LineEnding(const uint8_t* bytes, size_t at, size_t length) noexcept {
  if (bytes[at] == '\r') return at + 1 < length && bytes[at + 1] == '\n' ? 2 : 0;
  return bytes[at] == '\n' ? 1 : 0;
}

// Why the name that began at `start` stopped at `at` without being a name and a colon.
Fault NameFault(const uint8_t* bytes, size_t start, size_t at, size_t length) noexcept {
  if (at == length || LineEnding(bytes, at, length) != 0) return Fault::kMissingColon;
  if (bytes[at] == '\r') return Fault::kBareCr;
  if (!IsBlank(bytes[at])) return Fault::kBadName;
  if (at == start) return Fault::kLeadingSpace;
  while (at < length && IsBlank(bytes[at])) at++;
  return at < length && bytes[at] == ':' ? Fault::kSpaceBeforeColon : Fault::kMissingColon;
}

}  // namespace

template <class V>
Scan ScanHeaders(const uint8_t* bytes, size_t length, uint32_t* spans, size_t max_fields) noexcept {
  size_t fields = 0;
  size_t at = 0;
  while (at < length) {
    if (const size_t blank_line = LineEnding(bytes, at, length)) {
      at += blank_line;
      if (at < length) return {Fault::kTextAfterEnd, fields, at};
      break;
    }

    const size_t name_start = at;
    const size_t name_end = SkipToken<V>(bytes, at, length);
    if (name_end == name_start || name_end == length || bytes[name_end] != ':') {
      return {NameFault(bytes, name_start, name_end, length), fields, name_end};
    }

    // Searching from the line's start lets the processor overlap this with the name's scan.
    at = FindControl<V>(bytes, name_start, length);
    while (at < length && bytes[at] == '\t') at = FindControl<V>(bytes, at + 1, length);
    size_t value_end = at;
    if (at < length) {
      const size_t ending = LineEnding(bytes, at, length);
      if (ending == 0) return {bytes[at] == '\r' ? Fault::kBareCr : Fault::kBadValue, fields, at};
      at += ending;
    }
    size_t value_start = name_end + 1;
    while (value_start < value_end && IsBlank(bytes[value_start])) value_start++;
    while (value_end > value_start && IsBlank(bytes[value_end - 1])) value_end--;

    if (fields == max_fields) return {Fault::kTooManyFields, fields, name_start};
    uint32_t* span = spans + fields++ * kWordsPerHeader;
    span[0] = static_cast<uint32_t>(name_start);
    span[1] = static_cast<uint32_t>(name_end);
    span[2] = static_cast<uint32_t>(value_start);
    span[3] = static_cast<uint32_t>(value_end);
  }
  return {Fault::kNone, fields, length};
}

template Scan ScanHeaders<PortableVector>(const uint8_t*, size_t, uint32_t*, size_t) noexcept;
#if defined(MULTIDICT_SSE2) || defined(MULTIDICT_NEON)
template Scan ScanHeaders<Vector>(const uint8_t*, size_t, uint32_t*, size_t) noexcept;
#endif

}  // namespace multidict
