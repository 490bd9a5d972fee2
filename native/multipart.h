// Finds the delimiters of a multipart body: https://www.rfc-editor.org/rfc/rfc2046#section-5.1.1
// Twin: lib/engine/fallback/multipart.ts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace multidict {

// Where a marker starts; where the name ends if a plain field's head follows, or else 0; and, once
// another marker has been found, whether that field has a byte above 0x7F.
constexpr size_t kWordsPerMarker = 3;

// Writes kWordsPerMarker words for each of the first `max_markers` places, from `from` on, where
// `marker` follows a CR or an LF. With `line_start` it may also stand at `from` itself. Returns how
// many. `marker` is `--` and the boundary, and must not be empty. V is Vector or PortableVector.
template <class V>
size_t ScanParts(std::string_view bytes, size_t from, bool line_start, std::string_view marker,
                 uint32_t* words, size_t max_markers) noexcept;

}  // namespace multidict
