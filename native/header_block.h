// Field lines by RFC 9112, section 5: https://www.rfc-editor.org/rfc/rfc9112#section-5
// Twin: lib/engine/fallback/header-block.ts.
#pragma once

#include <cstddef>
#include <cstdint>

#include "scan.h"

namespace multidict {

// Start and end of the name, then of the value without its padding.
constexpr size_t kWordsPerHeader = 4;

// Validates a block and writes kWordsPerHeader offsets for each of at most `max_fields` fields.
// V is Vector or PortableVector.
template <class V>
Scan ScanHeaders(const uint8_t* bytes, size_t length, uint32_t* spans, size_t max_fields) noexcept;

}  // namespace multidict
