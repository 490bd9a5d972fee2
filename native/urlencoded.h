// The parser, up to its decoding of UTF-8, of https://url.spec.whatwg.org/#urlencoded-parsing
// Twin: lib/engine/fallback/urlencoded.ts.
#pragma once

#include <cstddef>
#include <cstdint>

#include "scan.h"

namespace multidict {

// Where a field starts, where its key ends, and where it ends.
constexpr size_t kWordsPerPair = 3;

// Unescapes the whole query into `out`, which needs room for `length` + kWidth bytes, and writes
// kWordsPerPair offsets into that for each of at most `max_fields` fields. V is Vector or
// PortableVector.
template <class V>
Scan SplitQuery(const uint8_t* bytes, size_t length, uint8_t* out, uint32_t* spans,
                size_t max_fields) noexcept;

}  // namespace multidict
