// The parser of https://url.spec.whatwg.org/#urlencoded-parsing
// Twin: lib/engine/fallback/urlencoded.ts.
#pragma once

#include <cstddef>
#include <cstdint>

#include "scan.h"

namespace multidict {

// Where the key ends in the decoded text, then where the value does.
constexpr size_t kWordsPerPair = 2;

// Decodes every key and value, end to end, into `text`, which needs room for `length` units, and
// writes kWordsPerPair offsets for each of at most `max_fields` fields. Without `utf8` each byte
// becomes one unit. V is Vector or PortableVector.
template <class V>
Scan DecodeQuery(const uint8_t* bytes, size_t length, bool utf8, char16_t* text, uint32_t* ends,
                 size_t max_fields) noexcept;

}  // namespace multidict
