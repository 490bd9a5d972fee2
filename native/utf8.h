// The decoder of https://encoding.spec.whatwg.org/#utf-8-decoder
// Twin: `readCodePoint` in lib/engine/fallback/urlencoded.ts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace multidict {

bool IsAscii(std::string_view bytes) noexcept;

// Decodes `bytes` into `text`, which needs room for `length` units, and returns the text's length.
// The `count` rising `offsets`, none inside a character, change from bytes to units. V is Vector or
// PortableVector.
template <class V>
size_t DecodeUtf8(const uint8_t* bytes, size_t length, char16_t* text, uint32_t* offsets,
                  size_t count) noexcept;

}  // namespace multidict
